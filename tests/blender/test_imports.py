"""The reading options of import_model."""

import bpy
import pytest

from driving import exported, model
from frame_addon.model import Units
from unitless_files import TIP, write_files


@pytest.fixture
def read(tmp_path):
    write_files(tmp_path)
    return lambda name, **options: bpy.ops.frame.import_model(filepath=str(tmp_path / name), **options)


def test_units_give_the_true_size_and_keep_the_closed_form(read):
    read("arm.3dd", length_unit="mm", force_unit="kN")
    assert bpy.context.object.data.vertices[1].co.x == pytest.approx(2)
    assert model().units == Units("mm", "kN")
    bpy.ops.frame.solve()
    assert exported(bpy.ops.frame.export_results)["cases"]["1"]["displacements"]["2"][2] == pytest.approx(TIP)


@pytest.mark.parametrize(("options", "nodes"), [({}, 4), ({"tolerance": 0.002}, 4), ({"tolerance": 0.004}, 3)])
def test_the_tolerance_is_in_metres(read, options, nodes):
    read("knee.dxf", length_unit="mm", **options)
    assert len(bpy.context.object.data.vertices) == nodes


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("arm.3dd", {"force_unit": "kN"}, "unit of length"),
        ("arm.3dd", {"tolerance": 0.01}, "takes no tolerance"),
        ("knee.dxf", {"tolerance": -1}, "not negative"),
    ],
)
def test_a_wrong_option_is_refused_and_adds_nothing(read, name, options, message):
    with pytest.raises(RuntimeError, match=message):
        read(name, **options)
    assert not bpy.data.objects
    assert not bpy.data.meshes
