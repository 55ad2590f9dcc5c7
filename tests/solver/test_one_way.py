"""Ties, struts and supports that lift off. Expected values are from statics, or from trying every state."""

import copy
from itertools import product

import numpy as np
import pytest
from pytest import approx

from frame_addon import MechanismError
from random_frames import FIXED, IY, PINNED, A, E, chain, frame, random_frame, solved


def axial(case):
    return case.end_forces[:, 6]


def braced_bays(storeys, push, weight=100, kind="tension", **more):
    """A pin-jointed tower, 4 m wide, with crossed diagonals in each 3 m storey."""
    points = [(x, 0, 3 * level) for level in range(storeys + 1) for x in (0, 4)]
    steps = (0, 2), (1, 3), (2, 3), (0, 3), (1, 2)
    pairs = [(2 * level + a, 2 * level + b) for level in range(storeys) for a, b in steps]
    top = [{"node": str(2 * storeys + side), "force": [push / 2, 0, -weight]} for side in (0, 1)]
    document = frame(points, pairs, {0: PINNED, 1: PINNED}, {"nodal": top}, type="plane_truss", **more)
    for name, member in document["members"].items():
        member["type"] = kind if int(name) % 5 > 2 else "truss"
    return document


@pytest.mark.parametrize("storeys", [1, 12])
@pytest.mark.parametrize("push", [0.02, -3, 40])
def test_a_diagonal_that_starts_in_compression_comes_back(storeys, push):
    case = solved(braced_bays(storeys, push))["load"]
    diagonals = axial(case).reshape(-1, 5)[:, 3:]
    assert diagonals == approx(np.tile([max(push, 0), max(-push, 0)], (storeys, 1)) * 1.25, abs=1e-7)
    assert case.slack.sum() == storeys


@pytest.mark.parametrize("order", ["first", "second"])
@pytest.mark.parametrize("storeys", [1, 12])
def test_gravity_alone_goes_down_the_columns(storeys, order):
    case = solved(braced_bays(storeys, 0, analysis={"order": order}))["load"]
    assert axial(case).reshape(-1, 5) == approx(
        np.tile([-100, -100, 0, 0, 0], (storeys, 1)), abs=1e-6 if order == "first" else 0.5
    )


@pytest.mark.parametrize("order", ["first", "second"])
def test_a_thin_tie_does_not_buckle_under_its_own_weight(order):
    document = braced_bays(1, 0.001, 0, analysis={"order": order})
    document["sections"]["wire"], document["load_cases"]["load"]["self_weight"] = {"shape": "circle", "d": 0.002}, 1
    for name in "34":
        document["members"][name]["section"] = "wire"
    results = solved(document)
    assert results["load"].slack.tolist() == [False] * 4 + [True]
    assert not results.warnings


@pytest.mark.parametrize("push", [1e-3, -1e-3])
def test_slack_bracing_catches_a_frame_that_would_buckle_without_it(push):
    """Two cantilevers at 1.5 times their critical load sway until a diagonal is taut: by 3/4 of their shortening."""
    weight = 1.5 * np.pi**2 * E * IY / 6**2
    document = braced_bays(1, push, weight, analysis={"order": "second"})
    document |= {"type": "plane_frame", "supports": {"0": FIXED, "1": FIXED}}
    for name in "01":
        document["members"][name]["type"] = "frame"
    case = solved(document)["load"]
    assert case.slack[3:].tolist() == [push < 0, push > 0]
    assert case.displacements[2:, 0] == approx([np.sign(push) * 0.75 * weight * 3 / (E * A)] * 2, rel=0.05)


@pytest.mark.parametrize("push", [0.01, 2])
def test_a_pinned_tower_with_ties_on_every_face_settles_in_second_order(push):
    """By statics, its feet carry the loads, and no tie pushes."""
    corners = [(0, 0), (5, 0), (10, 0), (10, 4), (5, 4), (0, 4)]
    points = [(x, y, 3 * level) for level in range(5) for x, y in corners]
    sides = [(6 * level + i, 6 * level + (i + 1) % 6) for level in range(4) for i in range(6)]
    bars = [(n, n + 6) for n in range(24)] + [(a + 6, b + 6) for a, b in sides] + [(n, n + 3) for n in (7, 13, 19, 25)]
    ties = [pair for a, b in sides for pair in ((a, b + 6), (b, a + 6))]
    ties += [(6 * level + a, 6 * level + b) for level in range(1, 5) for a, b in ((0, 4), (1, 5), (1, 3), (2, 4))]
    loads = {"nodal": [{"node": str(n), "force": [push, 0, -30]} for n in range(6, 30)]}
    document = frame(points, bars + ties, dict.fromkeys(range(6), PINNED), loads, analysis={"order": "second"})
    document["sections"]["rod"] = {"A": 2e-4}
    for name, member in document["members"].items():
        member |= {"type": "truss"} if int(name) < len(bars) else {"type": "tension", "section": "rod"}
    case = solved(document)["load"]
    assert case.reactions[:, :3].sum(axis=0) == approx([-24 * push, 0, 720], abs=1e-6)
    assert axial(case)[len(bars) :].min() > -1e-3


def test_struts_take_the_other_diagonal():
    assert axial(solved(braced_bays(1, 20, 0, "compression"))["load"])[3:] == approx([0, -25], abs=1e-9)


def test_a_tie_that_is_pushed_is_a_mechanism():
    document = chain([(0, 0, 0), (4, 0, 0)], {0: PINNED, 1: {"fix": ["uz"]}}, type="plane_truss")
    document["members"]["0"]["type"] = "tension"
    document["load_cases"] = {"pull": {"nodal": [{"node": "1", "force": [1, 0, 0]}]}}
    document["combinations"] = {"push": {"pull": -1}}
    with pytest.raises(MechanismError, match=r"Under 'push', member '0' would go slack.*mechanism"):
        solved(document)


@pytest.mark.parametrize(("load", "forces"), [(150, [175, 25]), (300, [300, 0])])
def test_prestress_keeps_a_tie_taut_until_it_is_used_up(load, forces):
    loads = {"nodal": [{"node": "1", "force": [load, 0, 0]}]}
    loads["strain"] = [{"member": name, "strain": -100 / (E * A)} for name in "01"]
    document = chain(
        [(0, 0, 0), (2, 0, 0), (4, 0, 0)], {0: PINNED, 1: {"fix": ["uz"]}, 2: PINNED}, loads, type="plane_truss"
    )
    for member in document["members"].values():
        member["type"] = "tension"
    assert axial(solved(document)["load"]) == approx(forces, abs=1e-9)


@pytest.mark.parametrize("held", [{"fix": ["uz"]}, {"springs": {"uz": 1e6}}])
def test_the_far_support_of_a_continuous_beam_lifts_off(held):
    loads = {"distributed": [{"member": "0", "force": [0, 0, -2]}]}
    supports = {0: PINNED, 1: {"fix": ["uz"]}, 2: held | {"lift_off": ["uz"]}}
    case = solved(chain([(0, 0, 0), (6, 0, 0), (10, 0, 0)], supports, loads, type="plane_frame"))["load"]
    assert case.reactions[:, 2] == approx([6, 6, 0])
    assert case.displacements[2, 2] == approx(4 * 2 * 6**3 / (24 * E * IY))
    assert case.lifted.tolist() == [False, False, True]


@pytest.mark.parametrize(("drop", "reaction"), [(0.5, 0.5), (2, 0)])
def test_a_prop_that_settles_is_reached_or_not(drop, reaction):
    sag = 4**3 / (3 * E * IY)
    loads = {
        "nodal": [{"node": "1", "force": [0, 0, -1]}],
        "settlements": [{"node": "1", "displacement": {"uz": -drop * sag}}],
    }
    case = solved(chain([(0, 0, 0), (4, 0, 0)], {0: FIXED, 1: {"fix": ["uz"], "lift_off": ["uz"]}}, loads))["load"]
    assert case.reactions[1, 2] == approx(reaction)


@pytest.mark.parametrize("seed", range(10))
def test_random_frames_reach_the_one_consistent_state(seed):
    document = random_frame(seed, plain=True)
    ties = {name: (-1) ** n for n, name in enumerate(list(document["members"])[-4:])}
    loads = {"nodal": document["load_cases"]["forces"]["nodal"]}
    document |= {"load_cases": {"load": loads}, "combinations": {}}
    for name, sign in ties.items():
        kept = {key: document["members"][name][key] for key in ("nodes", "section", "material")}
        document["members"][name] = kept | {"type": "tension" if sign > 0 else "compression"}
    consistent = []
    for state in product([True, False], repeat=len(ties)):
        linear = copy.deepcopy(document)
        for name, bears in zip(ties, state, strict=True):
            linear["members"][name] |= {"type": "truss", "release_end": [] if bears else ["ux"]}
        results = solved(linear)
        ends = results.model.members.nodes[-4:]
        moved, xyz = results["load"].displacements[:, :3], results.model.nodes.xyz
        stretch = ((moved[ends[:, 1]] - moved[ends[:, 0]]) * (xyz[ends[:, 1]] - xyz[ends[:, 0]])).sum(axis=1)
        if (stretch * list(ties.values()) * np.where(state, 1, -1) >= 0).all():
            consistent.append(results["load"].end_forces)
    assert solved(document)["load"].end_forces == approx(consistent[0], abs=1e-7)
