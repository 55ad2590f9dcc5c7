"""Every verification case, by the command line. Each .expect.json names the source of its answer."""

import json

import pytest

from frame_addon.__main__ import main
from known_answers import cases, mismatches


@pytest.mark.parametrize("case", cases(), ids=str)
def test_case(case, tmp_path, capsys):
    output = tmp_path / "results.json"
    code = main(["solve", str(case.model), "--json", str(output)])
    message = capsys.readouterr().err
    if case.refused:
        assert (code, output.exists(), case.missing_words(message)) == (2, False, [])
    else:
        assert (code, message) == (0, "")
        assert case.mismatches(json.loads(output.read_text(encoding="utf-8"))) == []


@pytest.mark.parametrize(
    ("found", "faults"),
    [([1.009, 7, 0.00009], 0), ([1.011, 7, 0], 1), ([1, 7, 0.00011], 1), ([float("nan"), 7, 0], 1), ([], 2)],
)
def test_the_comparison_can_fail(found, faults):
    def results(values):
        return {"cases": {"load": {"displacements": {"tip": values}}}}

    assert len(mismatches(results([1, None, 0]), results(found), 0.01)) == faults
