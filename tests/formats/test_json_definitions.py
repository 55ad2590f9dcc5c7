"""Shapes, catalogue names and area loads in the model file."""

import pytest

from frame_addon import ModelError
from frame_addon.formats import model_from_dict, model_to_dict


@pytest.mark.parametrize(
    ("table", "name", "entry"),
    [
        ("sections", "rod", {"catalogue": "IPE 300", "J": 5}),
        ("sections", "rod", {"shape": "angle", "h": 90, "b": 60, "t": 6, "Iyz": 0}),
        ("materials", "alloy", {"catalogue": "S355", "fy": 0.335}),
    ],
)
def test_sources_and_overrides_round_trip(document, table, name, entry):
    document[table][name] = entry
    assert model_to_dict(model_from_dict(document))[table][name] == entry


@pytest.mark.parametrize("entry", [{"catalogue": "IPE 300", "h": 5}, {"shape": "circle", "d": 5, "q": 1}, {"b": 1}])
def test_nothing_is_ignored(document, entry):
    document["sections"]["rod"] = entry
    with pytest.raises(ModelError, match=r"sections\.rod"):
        model_from_dict(document)


def test_a_reversed_polygon_shares_its_panel_and_flips_the_pressure(document):
    document["members"]["post"] = {"nodes": ["wall", "Öse"], "section": "rod", "material": "alloy"}
    rings = ["tip", "wall", "Öse"], ["wall", "Öse", "tip", "wall"], ["Öse", "wall", "tip"]
    document["load_cases"]["live"]["area"] = [{"nodes": ring, "pressure": 2} for ring in rings]
    model = model_from_dict(document)
    assert (len(model.panels), model.loads.area.pressure.tolist()) == (1, [2, 2, -2])
