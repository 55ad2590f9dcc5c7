"""The samples are sound structures, and the textbook ones give their published answers."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from frame_addon import read_model, solve
from frame_addon.formats import results_to_dict
from known_answers import cases

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"
SPANS = {"roof_truss": 18, "footbridge": 36, "geodesic_dome": 24, "multi_storey_building": 28}  # or height, in m


@pytest.mark.parametrize("case", [case for case in cases() if case.name.startswith("textbook_")], ids=str)
def test_textbook_samples(case):
    assert case.mismatches(results_to_dict(solve(read_model(SAMPLES / case.model.name)))) == []


@pytest.mark.parametrize("name", SPANS)
def test_full_size_samples_are_sensible(name):
    """Usual limits: span/300 in service, and no member past 60% of its yield load or past its Euler load."""
    model = read_model(SAMPLES / f"{name}.json")
    results = solve(model)
    assert model.title and model.combinations and not results.warnings
    lengths = np.linalg.norm(np.diff(model.nodes.xyz[model.members.nodes], axis=1)[:, 0], axis=1)
    euler = np.pi**2 * model.material_values("E") * model.section_values("Iz") / lengths**2
    squash = model.section_values("A") * model.material_values("fy")
    for case in results.values():
        assert case.equilibrium < 1e-9
        assert (-case.extremes.min[:, 0] < np.minimum(euler, squash * 0.6)).all()
        assert (case.extremes.max[:, 0] < squash * 0.6).all()
        if not case.name.startswith("ULS"):
            assert 0 < abs(case.displacements[:, :3]).max() < SPANS[name] / 300


def test_the_roof_truss_under_snow_by_the_method_of_joints():
    """0.8 kN/m² on 18 m by 5 m. At the eaves, the tie takes the reaction less the eaves load, over the slope."""
    model = read_model(SAMPLES / "roof_truss.json")
    tie = list(model.members.name).index("tie 1")
    assert solve(model)["snow"].end_forces[tie, 6] == pytest.approx((36 - 4.5) / 0.4)


@pytest.mark.parametrize("name", SPANS)
def test_the_script_makes_the_samples(name, tmp_path):
    runpy.run_path(str(ROOT / "tools" / "make_samples.py"))[name]().write(tmp_path / "made.json")
    assert (tmp_path / "made.json").read_text(encoding="utf-8") == (SAMPLES / f"{name}.json").read_text(
        encoding="utf-8"
    )
