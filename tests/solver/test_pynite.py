"""Random frames against PyNite, an independent program."""

import numpy as np
import pytest
from Pynite import FEModel3D

from frame_addon.model import FREEDOMS
from frame_addon.model.geometry import local_axes
from random_frames import E, G, random_frame, solved

THEIRS = dict(zip(FREEDOMS, ("DX", "DY", "DZ", "RX", "RY", "RZ"), strict=True))
LOADS = ("FX", "FY", "FZ", "MX", "MY", "MZ")


def add_member(other, document, name):
    member = document["members"][name]
    other.add_section(name, *(document["sections"][name][key] for key in ("A", "Iy", "Iz", "J")))
    other.add_member(name, *member["nodes"], "m", name)
    start, end = (np.array(document["nodes"][node]) for node in member["nodes"])
    y = local_axes((end - start)[None], np.array([member["roll"]]))[0, 1]
    _, along, across = other.members[name].T()[:3, :3] @ y  # PyNite's Y is up, so its rolls start elsewhere
    other.members[name].rotation = np.degrees(np.arctan2(across, along))
    other.def_releases(name, *(f in member.get(key, ()) for key in ("release_start", "release_end") for f in FREEDOMS))


def add_loads(other, case):
    for load in case["nodal"]:
        for direction, value in zip(LOADS, load["force"] + load["moment"], strict=True):
            other.add_node_load(load["node"], direction, value)
    for load in case["point"] + case["distributed"]:
        name, L = load["member"], other.members[load["member"]].L()
        directions = [d.capitalize() if load.get("axes") == "local" else d for d in LOADS]
        if "at" in load:
            for direction, value in zip(directions, load["force"] + load["moment"], strict=True):
                other.add_member_pt_load(name, direction, value, load["at"] * L)
        else:
            for values in zip(directions[:3], load["force"], load.get("force_end", load["force"]), strict=True):
                other.add_member_dist_load(name, *values, load.get("from", 0) * L, load.get("to", 1) * L)


@pytest.mark.parametrize("seed", range(5))
def test_random_frame(seed):
    document, other = random_frame(seed, plain=True), FEModel3D()
    other.add_material("m", E, G, 0.25, 0)
    for name, xyz in document["nodes"].items():
        other.add_node(name, *xyz)
    for name in document["members"]:
        add_member(other, document, name)
    for name, support in document["supports"].items():
        fix = support["fix"] if name == "2" else {"fixed": FREEDOMS, "pinned": FREEDOMS[:3]}[support["fix"]]
        other.def_support(name, *(freedom in fix for freedom in FREEDOMS))
        for freedom, stiffness in support.get("springs", {}).items():
            other.def_support_spring(name, THEIRS[freedom], stiffness)
    for load in document["load_cases"]["imposed"]["settlements"]:
        for freedom, value in load["displacement"].items():
            other.def_node_disp(load["node"], THEIRS[freedom], value)
    add_loads(other, document["load_cases"]["forces"])
    other.analyze_linear(check_stability=False)

    ours = solved(document | {"combinations": {"both": {"forces": 1, "imposed": 1}}})["both"]
    moved = [[getattr(node, key)["Combo 1"] for key in THEIRS.values()] for node in other.nodes.values()]
    np.testing.assert_allclose(ours.displacements, moved, rtol=1e-7, atol=1e-11)
    forces = [next(iter(member.sub_members.values())).f().ravel() for member in other.members.values()]
    np.testing.assert_allclose(ours.end_forces, forces, rtol=1e-7, atol=1e-7)
