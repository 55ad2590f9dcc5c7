"""Laws that every frame obeys: statics, Betti's theorem, and indifference to how it is described."""

from copy import deepcopy

import numpy as np
import pytest

from frame_addon import solve
from frame_addon.formats import model_from_dict
from frame_addon.model import Units
from frame_addon.model.geometry import local_axes
from random_frames import cautions, random_frame, rotation, solved

pytestmark = pytest.mark.parametrize("seed", range(6))


def same(found, expected, tolerance=1e-8):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * abs(expected).max())


def chord(document, name):
    first, second = (np.array(document["nodes"][node]) for node in document["members"][name]["nodes"])
    return second - first


def axes(document, name):
    return local_axes(chord(document, name)[None], np.array([document["members"][name]["roll"]]))[0]


def roll_towards(document, name, y):
    document["members"][name]["roll"] = 0
    _, along, across = axes(document, name) @ y
    document["members"][name]["roll"] = np.degrees(np.arctan2(across, along))


def in_global_axes(document):
    """The same model with self-weight, local and projected loads written as global ones."""
    case = document["load_cases"]["forces"]
    for load in case["distributed"] + case["point"]:
        given, local = load.pop("axes", "global"), axes(document, load["member"])
        turn = {"global": np.eye(3), "local": local, "projected": np.diag(np.sqrt(1 - local[0] ** 2))}[given]
        load.update({key: load[key] @ turn for key in ("force", "force_end", "moment") if key in load})
    weight = 77 * case.pop("self_weight")
    for name in document["members"]:
        case["distributed"].append({"member": name, "force": [0, 0, -weight * document["sections"][name]["A"]]})
    return document


def test_reactions_balance_the_loads(seed):
    document = in_global_axes(random_frame(seed))
    case, nodes = document["load_cases"]["forces"], document["nodes"]
    acting = [(nodes[load["node"]], load["force"], load["moment"]) for load in case["nodal"]]
    for load in case["point"] + case["distributed"]:
        start, run = nodes[document["members"][load["member"]]["nodes"][0]], chord(document, load["member"])
        if "at" in load:
            acting.append((start + load["at"] * run, load["force"], load.get("moment", [0, 0, 0])))
            continue
        a, b = load.get("from", 0), load.get("to", 1)
        for key, at in ("force", (2 * a + b) / 3), ("force_end", (a + 2 * b) / 3):  # two triangles
            total = np.array(load.get(key, load["force"])) * (b - a) * np.linalg.norm(run) / 2
            acting.append((start + at * run, total, [0, 0, 0]))
    xyz, forces, moments = np.array(acting).transpose(1, 0, 2)
    applied = np.hstack([forces, moments + np.cross(xyz, forces)]).sum(axis=0)
    result = solved(random_frame(seed))["forces"]
    forces, moments = np.hsplit(result.reactions, 2)
    same(-np.hstack([forces, moments + np.cross(list(nodes.values()), forces)]).sum(axis=0), applied)
    same(result.applied, applied)


def test_reciprocity(seed):
    document, loads = random_frame(seed), np.random.default_rng(seed).normal(size=(2, 7, 6))
    document["load_cases"] = {
        name: {"nodal": [{"node": str(n), "force": row[:3], "moment": row[3:]} for n, row in enumerate(case)]}
        for name, case in zip(("forces", "imposed"), loads, strict=True)
    }
    first, second, _ = (case.displacements for case in solved(document).values())
    same((loads[0] * second).sum(), (loads[1] * first).sum())


def test_rotating_and_moving(seed):
    document, turn = in_global_axes(random_frame(seed)), rotation(seed + 50)
    moved = deepcopy(document)
    moved["nodes"] = {name: turn @ xyz + 500 for name, xyz in document["nodes"].items()}
    for name in moved["members"]:
        roll_towards(moved, name, turn @ axes(document, name)[1])
    for support in moved["supports"].values():
        support["axes"] = {key: turn @ v for key, v in support.get("axes", {"x": [1, 0, 0], "z": [0, 0, 1]}).items()}
    for loads in moved["load_cases"]["forces"].values():
        for load in loads:
            load.update({key: turn @ load[key] for key in ("force", "force_end", "moment") if key in load})
    before, after = solved(document)["both"], solved(moved)["both"]
    same(after.end_forces, before.end_forces)
    for key in "displacements", "reactions":
        same(getattr(after, key).reshape(-1, 3) @ turn, getattr(before, key).reshape(-1, 3))


def test_renumbering(seed):
    document = random_frame(seed)
    backwards = document | {key: dict(reversed(document[key].items())) for key in ("nodes", "members", "supports")}
    before, after = solved(document)["both"], solved(backwards)["both"]
    for key in "displacements", "reactions", "end_forces":
        same(getattr(after, key)[::-1], getattr(before, key))


def test_reversing_members(seed):
    """Local x and y change sign, and z stays."""
    document = in_global_axes(random_frame(seed))
    for name, member in document["members"].items():
        y = axes(document, name)[1]
        member["nodes"].reverse()
        roll_towards(document, name, -y)
        for kind, empty in ("release", []), ("springs", {}):
            start, end = f"{kind}_start", f"{kind}_end"
            member[start], member[end] = member.get(end, empty), member.get(start, empty)
        document["sections"][name]["Iyz"] = -document["sections"][name].get("Iyz", 0)
    for load in document["load_cases"]["forces"]["point"]:
        load["at"] = 1 - load["at"]
    for load in document["load_cases"]["forces"]["distributed"]:
        if "from" in load:
            load |= {"from": 1 - load["to"], "to": 1 - load["from"]}
            load |= {"force": load["force_end"], "force_end": load["force"]}
    for load in document["load_cases"]["imposed"]["thermal"]:
        load["gradient_y"] *= -1
    before, after = solved(random_frame(seed))["both"], solved(document)["both"]
    same(after.displacements, before.displacements)
    same(np.roll(after.end_forces, 6, axis=1) * np.tile([-1, -1, 1], 4), before.end_forces)


def halve(document, name):
    member, twin = document["members"][name], name + "'"
    document["nodes"][twin] = document["nodes"][member["nodes"][0]] + chord(document, name) / 2
    for half, nodes, cut in (name, [member["nodes"][0], twin], "_end"), (twin, [twin, member["nodes"][1]], "_start"):
        document["members"][half] = {k: v for k, v in member.items() if not k.endswith(cut)} | {"nodes": nodes}
    for case in document["load_cases"].values():
        for kind in "point", "distributed", "thermal", "strain":
            for load in [load for load in case.get(kind, []) if load["member"] == name]:
                if kind == "point":
                    load |= {"member": twin, "at": 2 * load["at"] - 1} if load["at"] > 0.5 else {"at": 2 * load["at"]}
                elif "from" in load:
                    a, b = load["from"], load["to"]
                    middle = load["force"] + np.subtract(load["force_end"], load["force"]) * (0.5 - a) / (b - a)
                    case[kind].append(load | {"member": twin, "from": 0, "to": 2 * b - 1, "force": middle})
                    load |= {"from": 2 * a, "to": 1, "force_end": middle}
                else:
                    case[kind].append(load | {"member": twin})


def test_splitting_members_keeps_results_diagrams_and_extremes(seed):
    document = random_frame(seed)
    whole, count = solved(document)["both"], len(document["members"])
    cut = [int(name) for name, member in document["members"].items() if "type" not in member]
    for member in cut:
        halve(document, str(member))
    split = solved(document)["both"]
    same(split.displacements[:7], whole.displacements)
    middle = whole.diagrams.at(np.array(cut), 0.5)
    same(middle[:, 6:9], split.displacements[7:, :3])
    same(middle[:, :6], split.end_forces[count:, :6] * [-1, 1, 1, -1, 1, -1])
    for key, pick in ("min", np.minimum), ("max", np.maximum):
        halves = getattr(split.extremes, key)
        for part in slice(6), slice(6, 9):
            same(getattr(whole.extremes, key)[cut, part], pick(halves[cut], halves[count:])[:, part])


def test_changing_units(seed):
    model = model_from_dict(random_frame(seed))
    before, after = solve(model)["both"], solve(model.in_units(Units("mm", "MN")))
    same(after["both"].displacements / np.repeat([1e3, 1], 3), before.displacements)
    same(after["both"].reactions / np.repeat([1e-3, 1], 3), before.reactions)
    assert cautions(after) == []


def test_diagrams_meet_the_ends_and_extremes_bound_dense_samples(seed):
    results = solved(random_frame(seed))
    result, members = results["both"], results.model.members
    t = np.linspace(0, 1, 2001)
    values = np.array([result.diagrams.at(member, t) for member in range(len(members))])
    signs = np.array([-1, 1, 1, -1, 1, -1])
    same(np.hstack([values[:, 0, :6] * signs, -values[:, -1, :6] * signs]), result.end_forces)
    joined = np.isinf(members.end_springs[:, [0, 1, 2, 6, 7, 8]]).all(axis=1)
    same(values[joined][:, [0, -1], 6:9], result.displacements[members.nodes[joined], :3])
    size = abs(values[..., :9]).max(axis=(0, 1))
    for beyond in result.extremes.max - values[..., :9].max(axis=1), values[..., :9].min(axis=1) - result.extremes.min:
        assert (beyond > -1e-12 * size).all()
        assert (beyond < 3e-3 * size).all()
