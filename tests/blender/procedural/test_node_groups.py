"""Structures that geometry nodes make. Expected values are from statics and the closed forms of beam theory."""

import bpy
import numpy as np
import pytest

from driving import draw, model, solved
from frame_addon import ModelError
from frame_addon.blender.procedural.building import Builder
from frame_addon.blender.procedural.groups import apply
from frame_addon.model import MemberKind

frame = bpy.ops.frame
FIXED = {f"Fix Rotation {axis}": True for axis in "XYZ"}


def line(count=2, step=4):
    """A builder whose geometry is a line along X, on a structure with no mesh of its own."""
    draw([], [])
    b = Builder("Test")
    b.geometry = b.outputs("GeometryNodeMeshLine", {"Count": count, "Offset": (step, 0, 0)})[0]
    return b


def at(b, x):
    return b.math("COMPARE", b.split(b.node("GeometryNodeInputPosition"))[0], x, 0.01)


def subdivide(b, level=2):
    b.geometry = b.node("GeometryNodeSubdivideMesh", b.geometry, level)


def use(b):
    bpy.context.active_object.modifiers.new("Nodes", "NODES").node_group = b.finish()


def slide(name, value):
    obj = bpy.context.active_object
    modifier = obj.modifiers[0]
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, identifier).value = value
    else:
        modifier[identifier] = value
    obj.update_tag()


@pytest.mark.parametrize("level", [0, 1, 3])
@pytest.mark.parametrize(("roll", "inertia"), [(0, 8356e-8), (np.pi / 2, 603.8e-8)])
def test_a_cantilever_deflects_by_pl3_over_3ei_however_it_is_subdivided(level, roll, inertia):
    """IPE 300's published second moments."""
    b = line()
    apply(b, "Section", {"Section": "HEB 200"})
    apply(b, "Section", {"Section": "ipe300"})
    apply(b, "Material", {"Material": "S355"})
    apply(b, "Roll", {"Roll": roll})
    apply(b, "Support", {"Selection": at(b, 0), **FIXED})
    for _ in range(2):
        apply(b, "Nodal Load", {"Selection": at(b, 4), "Load Case": "Tip", "Moment (N·m)": (50, 0, 0)})
    subdivide(b, level)
    use(b)
    tip = solved()["Tip"]
    assert tip.reactions.sum(axis=0) == pytest.approx([0, 0, 2000, -100, -8000, 0], abs=1e-4)
    assert tip.displacements[:, 2].min() == pytest.approx(-2000 * 4**3 / (3 * 210e9 * inertia), rel=2e-3)


@pytest.mark.parametrize("again", [False, True])
def test_a_hinge_stays_at_its_end_and_the_prop_takes_three_eighths(again):
    b = line()
    apply(b, "Support", FIXED)
    apply(b, "Hinges", {"Start": False})
    apply(b, "Line Load", {})
    subdivide(b)
    if again:
        apply(b, "Hinges", {"Selection": False})
        apply(b, "Support", {"Selection": False})
    use(b)
    results = solved()
    order = np.argsort(results.model.nodes.xyz[:, 0])
    assert results["Load"].reactions[order, 2] == pytest.approx([2500, 0, 0, 0, 1500])


def test_loads_before_and_after_a_subdivision_add_up():
    b = line()
    apply(b, "Nodal Load", {})
    subdivide(b, 1)
    apply(b, "Nodal Load", {})
    apply(b, "Support", {"Selection": at(b, 0), **FIXED})
    use(b)
    assert solved()["Load"].reactions.sum(axis=0)[[2, 4]] == pytest.approx([5000, -(1000 * 2 + 2000 * 4)])


@pytest.mark.parametrize("corners", [3, 4, 5])
def test_subdivided_faces_gain_no_supports_and_keep_their_load(corners):
    b = line()
    b.geometry = b.node("GeometryNodeMeshCircle", corners, 2, fill_type="NGON")
    apply(b, "Support", {})
    apply(b, "Area Load", {"Pressure (N/m²)": 500})
    subdivide(b)
    use(b)
    results = solved()
    assert len(results.model.supports) == corners
    area = corners / 2 * 2**2 * np.sin(2 * np.pi / corners)
    assert results["Load"].reactions[:, 2].sum() == pytest.approx(1500 * area, rel=1e-5)


def test_a_subdivided_bar_is_one_bar():
    b = line()
    apply(b, "Truss Bars", {})
    subdivide(b)
    use(b)
    assert model().is_bar.tolist() == [True]


@pytest.mark.parametrize("group", ["Support", "Nodal Load", "Hinges"])
def test_merging_after_a_group_is_refused(group):
    b = line()
    apply(b, group, {})
    other = b.outputs("GeometryNodeMeshLine", {"Count": 2, "Offset": (0, 0, 3)})[0]
    b.geometry = b.node("GeometryNodeMergeByDistance", b.node("GeometryNodeJoinGeometry", [b.geometry, other]))
    use(b)
    with pytest.raises(ModelError, match="was blended"):
        model()


def test_extruding_a_support_is_refused():
    b = line()
    apply(b, "Support", {})
    b.geometry = b.node("GeometryNodeExtrudeMesh", b.geometry, mode="VERTICES")
    use(b)
    with pytest.raises(ModelError, match="copied by extruding"):
        model()


@pytest.mark.parametrize(
    ("name", "domain", "kind", "value", "message"),
    [
        ("frame_forse:Snow", "POINT", "FLOAT_VECTOR", (0, 0, 1), "Did you mean 'frame_force:Snow'"),
        ("Frame_Roll", "EDGE", "FLOAT", 1, "Did you mean 'frame_roll'"),
        ("frame_force:", "POINT", "FLOAT_VECTOR", (0, 0, 1), "needs the name"),
        ("frame_roll", "POINT", "FLOAT", 1, "Float on the Edge domain, not as Float on Point"),
        ("frame_fix", "POINT", "BOOLEAN", True, "as Vector"),
        ("frame_fix", "POINT", "FLOAT_VECTOR", (1, 0.5, 0), "0 or 1"),
        ("frame_truss", "EDGE", "FLOAT", 0.5, "is 0.5 at edge 0"),
        ("frame_section:IPE 301", "EDGE", "BOOLEAN", True, "names none"),
        ("frame_section:IPE 200", "EDGE", "BOOLEAN", True, "more than one section"),
    ],
)
def test_a_wrong_attribute_is_named(name, domain, kind, value, message):
    b = line()
    b.store("frame_section:IPE 300", "EDGE", "BOOLEAN", True)
    b.store(name, domain, kind, value)
    use(b)
    with pytest.raises(RuntimeError, match=message) as error:
        frame.solve()
    assert f"'{name}'" in str(error.value)


@pytest.mark.parametrize(
    ("kind", "cure"),
    [
        ("GeometryNodeGeometryToInstance", "Realize Instances"),
        ("GeometryNodeMeshToCurve", "Curve to Mesh"),
        ("GeometryNodeMeshToPoints", "Points to Vertices"),
    ],
)
def test_what_is_not_mesh_is_reported(kind, cure):
    b = line()
    b.geometry = b.node("GeometryNodeJoinGeometry", [b.geometry, b.node(kind, b.geometry)])
    use(b)
    with pytest.raises(ModelError, match=cure):
        model()


@pytest.mark.parametrize(("span", "depth", "bays"), [(18.0, 1.8, 8), (10.0, 2.5, 4)])
def test_the_truss_sample_by_the_method_of_sections(span, depth, bays):
    frame.add_sample(sample="Parametric Truss")
    for name, value in ("Span", span), ("Depth", depth), ("Bays", bays):
        slide(name, value)
    results = solved()
    assert not results.warnings
    assert np.sort(results["Roof"].reactions[:, 2])[-3:] == pytest.approx([0, 5 * bays, 5 * bays])
    assert results["Roof"].end_forces[:, 6].max() == pytest.approx(10 * bays * span / 8 / depth, rel=1e-5)
    assert sorted(np.bincount(results.model.members.section)) == [2 * bays - 1, 2 * bays]


def test_the_shell_sample_carries_its_load_times_its_area():
    frame.add_sample(sample="Grid Shell")
    slide("Rise", 3.0)
    x, y = np.meshgrid(np.arange(-9.95, 10, 0.1), np.arange(-6.95, 7, 0.1))
    area = np.sqrt(1 + (12 * x / 20**2) ** 2 + (12 * y / 14**2) ** 2).sum() * 0.1**2
    results = solved()
    assert not results.warnings
    assert len(results.model.supports) == 2 * (14 + 10)
    assert results["Roof"].reactions[:, :3].sum(axis=0) == pytest.approx([0, 0, area], rel=1e-3, abs=1e-6)


def test_a_tension_attribute_makes_ties_that_a_truss_attribute_leaves_alone():
    b = line()
    b.store("frame_tension", "EDGE", "BOOLEAN", True)
    b.store("frame_truss", "EDGE", "BOOLEAN", True)
    use(b)
    assert model().members.kind.tolist() == [MemberKind.TENSION]
