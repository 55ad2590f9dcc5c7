"""The command line's progress shows on a terminal only."""

import io
from pathlib import Path

from frame_addon import read_model, solver
from frame_addon.cli.console import progress_line

PORTAL = Path(__file__).parents[1] / "samples" / "textbook_portal.json"


class Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(stream):
    with progress_line(stream, patience=0) as progress:
        solver.solve(read_model(PORTAL), progress=progress)
    return stream.getvalue()


def test_a_terminal_sees_the_stages_on_one_line_that_is_wiped():
    text = printed(Terminal())
    assert "Assembling" in text
    assert "\n" not in text
    assert text.endswith(" \r")


def test_a_pipe_sees_nothing():
    assert printed(io.StringIO()) == ""
