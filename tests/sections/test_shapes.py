"""Shapes against sectionproperties (tools/make_section_references.py) and closed forms."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from frame_addon import ModelError, solve
from frame_addon.formats import model_from_dict
from frame_addon.sections import outline, properties, shape_section

REFERENCES = json.loads(Path(__file__).with_name("sectionproperties.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("known", REFERENCES, ids=lambda known: known["shape"])
def test_against_sectionproperties(known):
    """Its circles are 96-gons. J, the shear areas and the shear centre are thin-walled theory against elements."""
    section = shape_section("", known["shape"], known["dimensions"])
    found = vars(section) | vars(properties(section))
    for key in "A", "Iy", "Iz", "Iyz", "Wy", "Wz", "centroid":
        assert found[key] == approx(known[key], rel=2e-3 if "d" in section.dimensions else 1e-9, abs=1e-4), key
    for key in "J", "Ay", "Az":
        assert found[key] == approx(known[key], rel=0.05), key
    assert found["shear_centre"] == approx(known["shear_centre"], abs=1)  # 0.5% of the depth
    areas = [(p[:, 0] @ np.roll(p[:, 1], -1) - p[:, 1] @ np.roll(p[:, 0], -1)) / 2 for p in outline(section, 2)]
    assert sum(areas) == approx(known["A"], rel=0.01)


def test_thin_walled_closed_forms():
    h, b, t = 200, 80, 0.01
    channel, box = (shape_section("", shape, {"h": h, "b": b, "t": t}) for shape in ("channel", "box"))
    found = properties(channel)
    assert -(found.shear_centre + found.centroid)[0] == approx(h**2 * b**2 * t / (4 * channel.Iy), rel=1e-3)
    assert approx((h + 2 * b) * t**3 / 3, rel=1e-3) == channel.J
    assert found.shear_stress[1] == approx((b * h / 2 + h**2 / 8) / channel.Iy, rel=1e-3)  # VQ/It
    assert (box.J, properties(box).Wt) == approx((4 * (b * h) ** 2 * t / (2 * (b + h)), 2 * b * h * t), rel=1e-3)


def test_a_cantilever_angle_bends_about_its_principal_axes():
    """PL³/3EI along each diagonal of a thin equal angle, where I is a³t/3 and a³t/12."""
    a, t = 100, 0.01
    document = {
        "materials": {"m": {"E": 1e6}},
        "sections": {"s": {"shape": "L", "h": a, "b": a, "t": t}},
        "nodes": {"root": [0, 0, 0], "tip": [1000, 0, 0]},
        "members": {"arm": {"nodes": ["root", "tip"], "section": "s", "material": "m"}},
        "supports": {"root": {"fix": "fixed"}},
        "load_cases": {"P": {"nodal": [{"node": "tip", "force": [0, 0, -1]}]}},
    }
    model = model_from_dict(document)
    weak, strong = 1000**3 / 3e6 / (a**3 * t) * np.array([12, 3])
    assert solve(model)["P"].displacements[1, 1:3] == approx([(strong - weak) / 2, -(strong + weak) / 2], rel=1e-3)
    assert properties(model.sections[0]).principal_angle == approx(45)


@pytest.mark.parametrize(
    ("shape", "sizes", "words"),
    [
        ("blob", {}, "no shape 'blob'"),
        ("rectangle", {"b": 1}, "h is missing"),
        ("rectangle", {"b": 1, "h": -1}, "h must be a positive"),
        ("rectangle", {"b": 1, "h": 1, "t": 1}, "not 't'"),
        ("I", {"b": 1, "h": 1, "tw": 0.1, "tf": 0.5}, "2·tf"),
        ("I", {"b": 1, "h": 1, "t": 0.1, "r": 0.6}, "too large"),
        ("box", {"b": 1, "h": 1, "t": 0.01, "r": 0.3, "r2": 0}, "cuts through"),
    ],
)
def test_impossible_dimensions(shape, sizes, words):
    with pytest.raises(ModelError, match=f"Section 'mine': .*{words}"):
        shape_section("mine", shape, sizes)
