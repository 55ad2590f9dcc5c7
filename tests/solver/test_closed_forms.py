"""Expected values are the closed forms of beam theory and statics, written out in each test."""

import numpy as np
import pytest

from frame_addon import MechanismError, ModelError
from random_frames import ALPHA, FIXED, IY, IZ, PINNED, A, E, G, J, cautions, chain, frame, rotation, solved

L, P, W = 4.0, 7.0, 3.0
X, Y, Z = np.eye(3)
SPAN, ENDS = [0 * X, L * X], {0: FIXED, 1: FIXED}
UNIFORM = {"distributed": [{"member": "0", "force": -W * Z}]}
PLANES = {"xz": (X, Z, Y), "xy": (X, Y, Z), "yz": (Y, Z, X)}


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-11)


def result(document, **first_member):
    document["members"]["0"] |= first_member
    results = solved(document)
    assert cautions(results) == []
    return results["load"]


def on_node(node, **load):
    return {"nodal": [{"node": str(node), **load}]}


@pytest.mark.parametrize("plane", PLANES)
@pytest.mark.parametrize("angle", [0, 0.6, np.pi / 2, 2.5])
@pytest.mark.parametrize("kind", ["beam", "plane_frame", "grid", "space_frame"])
def test_cantilever(kind, plane, angle):
    a, b, normal = PLANES[plane]
    along = np.cos(angle) * a + np.sin(angle) * b
    across = normal if kind == "grid" else np.cross(normal, along)
    document = chain([normal, normal + L * along], {0: FIXED}, on_node(1, force=P * across), type=kind, plane=plane)
    document["sections"]["s"]["Iz"] = IY
    found = result(document)
    assert found.displacements[1, :3] == near(P * L**3 / (3 * E * IY) * across)
    assert found.reactions[0] == near([*-P * across, *-P * L * np.cross(along, across)])


@pytest.mark.parametrize("plane", PLANES)
@pytest.mark.parametrize("kind", ["plane_truss", "plane_frame"])
def test_two_bars_need_only_an_area(kind, plane):
    a, b, _ = PLANES[plane]
    document = chain([-4 * a, 3 * b, 4 * a], {0: PINNED, 2: PINNED}, on_node(1, force=P * b), type=kind, plane=plane)
    document["sections"]["s"] = {"A": A}
    document["members"]["1"]["type"] = "truss"
    assert result(document, type="truss").displacements[1, :3] == near(P * 5 / (2 * E * A * 0.6**2) * b)


@pytest.mark.parametrize("plane", PLANES)
def test_bent_grid_twists(plane):
    a, b, normal = PLANES[plane]
    document = chain([0 * a, L * a, L * (a + b)], {0: FIXED}, on_node(2, force=P * normal), type="grid", plane=plane)
    document["sections"]["s"] = {"I": IY, "J": J}
    assert result(document).displacements[2, :3] == near(P * L**3 * (2 / (3 * E * IY) + 1 / (G * J)) * normal)


@pytest.mark.parametrize(
    ("start", "end", "shear", "moment", "sag"),
    [
        ([], [], 1 / 2, -1 / 12, 1 / 384),
        ([], ["ry"], 5 / 8, -1 / 8, (39 + 55 * 33**0.5) / 65536),
        (["ry"], ["ry"], 1 / 2, 0, 5 / 384),
        ([], ["uz"], 1, -1 / 3, 1 / 24),
        ([], ["uz", "ry"], 1, -1 / 2, 1 / 8),
        (["ry"], ["uz"], 1, 0, 5 / 24),
    ],
)
@pytest.mark.parametrize("roll", [0, 90])
def test_bending_releases(start, end, shear, moment, sag, roll):
    names = {"ry": "rz", "uz": "uy"} if roll else {"ry": "ry", "uz": "uz"}
    releases = {"release_start": [names[f] for f in start], "release_end": [names[f] for f in end]}
    found = result(chain(SPAN, ENDS, UNIFORM), roll=roll, **releases)
    assert found.reactions[0, [2, 4]] == near([shear * W * L, moment * W * L**2])
    assert found.extremes.min[0, 8] == near(-sag * W * L**4 / (E * (IZ if roll else IY)))


def test_axial_and_torsional_releases():
    loads = {"point": [{"member": "0", "at": 0.25, "force": P * X, "moment": W * X}]}
    found = result(chain(SPAN, ENDS, loads), release_start=["ux", "rx"])
    assert found.reactions[:, [0, 3]] == near(np.array([[0, 0], [-P, -W]]))
    assert found.diagrams.at(0, 0.0)[0, [6, 9]] == near([0.75 * P * L / (E * A), 0.75 * W * L / (G * J)])


@pytest.mark.parametrize("at", [0, 1])
def test_point_load_at_the_very_end(at):
    found = result(chain(SPAN, {0: FIXED}, {"point": [{"member": "0", "at": at, "force": -P * Z}]}))
    assert found.displacements[1, 2] == near(-at * P * L**3 / (3 * E * IY))
    assert found.end_forces[0, [2, 4, 8]] == near([P, -at * P * L, 0])


@pytest.mark.parametrize("turn", [np.eye(3), rotation(1), rotation(2)])
def test_node_where_every_member_is_hinged(turn):
    x, _, z = turn
    document = frame([-L * x, 0 * x, L * x], [(0, 1), (2, 1)], {0: FIXED, 2: FIXED}, on_node(1, force=P * z, moment=x))
    document["sections"]["s"]["Iz"] = IY
    for member in document["members"].values():
        member["release_end"] = ["ry", "rz"]
    assert result(document).displacements[1] == near([*P * L**3 / (6 * E * IY) * z, *L / (2 * G * J) * x])
    with pytest.raises(MechanismError, match="moment") as refusal:
        solved(document | {"load_cases": {"load": on_node(1, moment=z)}})
    assert refusal.value.nodes == [1]


def test_inclined_roller_that_settles():
    roller = {"fix": ["uz"], "axes": {"x": [4, 0, 3], "z": [-3, 0, 4]}}
    loads = UNIFORM | {"settlements": [{"node": "1", "displacement": {"uz": -0.01}}]}
    found = result(chain(SPAN, {0: PINNED, 1: roller}, loads, type="plane_frame"))
    assert found.reactions[1, :3] == near([-3 / 8 * W * L, 0, W * L / 2])
    assert found.displacements[1, :3] @ [-0.6, 0, 0.8] == near(-0.01)


def test_settlement_and_heat_in_a_fully_fixed_model():
    loads = {"settlements": [{"node": "1", "displacement": {"uz": -0.01}}]}
    assert result(chain(SPAN, ENDS, loads)).reactions[0, 2] == near(0.12 * E * IY / L**3)
    found = result(chain(SPAN, ENDS, {"thermal": [{"member": "0", "change": 30, "gradient_z": 50}]}))
    assert found.extremes.max[0, [0, 4]] == near([-E * A * ALPHA * 30, E * IY * ALPHA * 50])


@pytest.mark.parametrize("length", [2.7, 3.3, 4.1, 5.9])
@pytest.mark.parametrize(
    "joint", [{"type": "truss"}, {"release_start": ["ry"], "release_end": ["ry"]}, {"release_end": ["uz", "ry"]}]
)
def test_heat_that_the_releases_leave_unresisted(length, joint):
    found = result(chain([0 * X, length * X], ENDS, {"thermal": [{"member": "0", "gradient_z": 47}]}), **joint)
    assert found.reactions == near(np.zeros((2, 6)))
    bow = 1 / 2 if "uz" in joint.get("release_end", ()) else 1 / 8
    assert found.extremes.max[0, 8] - found.extremes.min[0, 8] == near(ALPHA * 47 * length**2 * bow)


def test_shear_deformation_of_a_propped_cantilever():
    document = chain(SPAN, {0: FIXED, 1: PINNED}, UNIFORM, analysis={"shear": True})
    document["sections"]["s"] |= {"Ay": 1e-3, "Az": 1e-4}
    sag, give = W * L**4 / (8 * E * IY) + W * L**2 / (2e-4 * G), L**3 / (3 * E * IY) + L / (1e-4 * G)
    assert result(document).reactions[1, 2] == near(sag / give)


def test_product_of_inertia_bends_sideways():
    document = chain(SPAN, {0: FIXED}, on_node(1, force=P * Z))
    document["sections"]["s"]["Iyz"] = 2e-5
    expected = np.linalg.solve([[IZ, 2e-5], [2e-5, IY]], [0, P * L**3 / (3 * E)])
    assert result(document).displacements[1, 1:3] == near(expected)


def test_parallel_members_share_the_load():
    found = result(frame(SPAN, [(0, 1), (1, 0)], {0: FIXED}, on_node(1, force=P * Z)))
    assert found.displacements[1, 2] == near(P * L**3 / (6 * E * IY))


def test_no_load_moves_nothing():
    found = solved(chain(SPAN, {0: FIXED}))["load"]
    assert not (found.displacements.any() or found.extremes.max.any() or found.equilibrium)


@pytest.mark.parametrize("key", ["A", "Iy", "Iz", "J"])
def test_missing_property_is_named(key):
    document = chain(SPAN, {0: FIXED})
    del document["sections"]["s"][key]
    with pytest.raises(ModelError, match=f"'s' needs a positive {key} for member '0'"):
        solved(document)


@pytest.mark.parametrize(("kind", "force"), [("beam", X), ("plane_frame", Y), ("plane_truss", Y), ("grid", X)])
def test_load_outside_the_type(kind, force):
    for loads in on_node(1, force=force), {"distributed": [{"member": "0", "force": force}]}:
        with pytest.raises(ModelError, match="outside"):
            solved(chain(SPAN, ENDS, loads, type=kind))


@pytest.mark.parametrize("held", [0, 1])
@pytest.mark.parametrize(
    "joint",
    [
        {"type": "truss"},
        {"release_start": ["ry", "rz"], "release_end": ["ry", "rz"]},
        {"release_start": ["uy", "uz", "ry", "rz"]},
    ],
)
def test_unresisted_heat_is_no_moment_on_a_hinge(joint, held):
    for x, y, z, across, up in np.random.default_rng(0).uniform(-4, 4, (10, 5)):
        heat = {"thermal": [{"member": "0", "gradient_y": 10 * across, "gradient_z": 10 * up}]}
        document = chain([0 * X, (x, y, z)], {0: FIXED, 1: FIXED if held else PINNED}, heat)
        assert result(document, **joint).reactions == near(np.zeros((2, 6)))
