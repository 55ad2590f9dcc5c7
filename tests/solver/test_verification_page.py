from make_verification import PAGE, page


def test_page_shows_what_the_solver_gives():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python tools/make_verification.py"
