import json
import re
from dataclasses import replace

import numpy as np
import pytest

from frame_addon import ModelError, read_model, solve, write_results
from frame_addon.formats import results_to_dict
from known_answers import FOLDER


@pytest.fixture
def results():
    return solve(read_model(FOLDER / "core" / "textbook_portal.json"))


def test_the_layout_of_the_file(results, tmp_path):
    write_results(results, tmp_path / "r.JSON")
    text = (tmp_path / "r.JSON").read_text(encoding="utf-8")
    found = json.loads(text)
    assert found == results_to_dict(results)
    case = found.pop("cases")["load"]
    assert found == {"format": "frame-results", "version": 1, "units": {"length": "in", "force": "lbf"}, "warnings": []}
    assert (list(case["displacements"]), list(case["reactions"])) == (["1", "2", "3", "4"], ["1", "4"])
    assert list(case["members"]["1"]["min"]) == ["N", "Vy", "Vz", "T", "My", "Mz", "ux", "uy", "uz"]
    assert not re.search(r"-0\.0\b", text)


def test_results_that_are_not_numbers_are_never_written(results, tmp_path):
    broken = replace(results, cases={"load": replace(results["load"], equilibrium=np.nan)})
    with pytest.raises(ModelError, match="'load' are not finite"):
        write_results(broken, tmp_path / "r.json")
    assert not list(tmp_path.iterdir())
