"""Area loads, temperatures, strains and settlements through the operators and fields. Answers are closed forms."""

import bpy
import pytest

from driving import draw, exported, load, model, select, solved

frame = bpy.ops.frame
BAYS = [(0, 0, 0), (6, 0, 0), (6, 4, 0), (0, 4, 0), (8, 0, 0), (8, 4, 0)]


def floor():
    obj = draw(BAYS, [], [(0, 1, 2, 3), (1, 4, 5, 2)])
    select(vertices=range(6))
    frame.assign_support(kind="FIXED")
    return obj


def reactions():
    """In newtons and metres."""
    return next(iter(solved().values())).reactions * model().units.newtons


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_area_loads_are_added_and_edited(mode):
    fields = floor().data.frame
    bpy.ops.object.mode_set(mode=mode)
    select(faces=[1])
    frame.add_area_load(pressure=500)
    select(faces=[0])
    frame.add_area_load(force=(0, 0, -2000), span=(0, 1, 0), axes="PROJECTED")
    assert reactions()[:, 2] == pytest.approx([12e3, 13e3, 13e3, 12e3, 1e3, 1e3])
    row = fields.loads[0]
    assert (row.area_force[:], row.area_axes, row.area_spanning) == ((0, 0, -2), "PROJECTED", "Y")
    row.area_pressure, row.area_spanning, row.area_axes = -1, "X", "GLOBAL"
    assert reactions()[0, 2:5] == pytest.approx([6e3, 3e3 * 4**2 / 12, 0], abs=1e-6)
    frame.remove_load(index=0)
    assert reactions()[:, 2].sum() == pytest.approx(4e3)


def test_loads_that_have_nothing_to_act_on_are_refused():
    draw(BAYS[:2], [(0, 1)])
    select(edges=[0])
    with pytest.raises(RuntimeError, match="No faces"):
        frame.add_area_load()
    with pytest.raises(RuntimeError, match="none fixes uz"):
        frame.add_settlement()


def test_temperature_strain_and_settlement_of_a_fixed_beam():
    fields = draw(BAYS[:2], [(0, 1)]).data.frame
    select(edges=[0])
    frame.assign_support(kind="FIXED")
    si = model().in_units(type(model().units)())
    material, section = si.materials[0], si.sections[0]
    EA, EI = material.E * section.A, material.E * section.Iy
    frame.add_thermal_load(change=30)
    frame.add_thermal_load(gradient_z=50)
    frame.add_strain(strain=-1e-4)
    expected = [EA * (30 * material.alpha - 1e-4), EI * material.alpha * 50]
    assert abs(reactions()[0, [0, 4]]) == pytest.approx(expected)
    assert (fields.loads[0].thermal_change, fields.loads[2].strain) == pytest.approx((30, -0.1))
    fields.loads[0].thermal_change, fields.loads[1].thermal_gradient_z = 0, 10
    assert abs(reactions()[0, [0, 4]]) == pytest.approx([EA * 1e-4, EI * material.alpha * 10])
    select(vertices=[1])
    frame.add_settlement(displacement=(0, 0, -0.02))
    assert reactions()[0, 2] == pytest.approx(12 * EI * 0.02 / 6**3)
    fields.loads[0].settlement_displacement = 0, 0, -5
    assert reactions()[0, 2] == pytest.approx(12 * EI * 0.005 / 6**3)


def test_a_side_of_several_members_is_imported_and_exported():
    nodes = dict(zip("abcdef", BAYS, strict=True))
    obj = load(
        {
            "materials": {"m": {"E": 1}},
            "sections": {"s": {"A": 1, "I": 1, "J": 1}},
            "nodes": nodes,
            "members": {
                m: {"nodes": list(m), "section": "s", "material": "m"} for m in ("ab", "eb", "ef", "fc", "dc", "da")
            },
            "supports": {name: {"fix": "fixed"} for name in "aefd"},
            "load_cases": {"snow": {"area": [{"nodes": list("aefd"), "force": [0, 0, -1]}]}},
        }
    )
    assert len(obj.data.polygons) == 1
    assert not obj.data.validate()
    assert reactions()[[0, 3, 4, 5], 2] == pytest.approx([8] * 4)
    assert exported(frame.export_model)["load_cases"]["snow"]["area"][0]["nodes"] == list("abefcd")


def test_pressure_follows_a_mirrored_face_with_a_cut_side():
    obj = floor()
    select(faces=[1])
    frame.add_area_load(pressure=1000)
    select(vertices=[4, 5])
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide(number_cuts=2)
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.modifiers.new("Mirror", "MIRROR").use_mirror_merge = False
    held = reactions()[:, 2]
    assert held[held > 1] == pytest.approx([2e3] * 8)
