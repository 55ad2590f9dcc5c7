"""Write tests/cases/opensees: random space frames with OpenSees' answers. Needs OpenSeesPy, and none of our code.

Each frame member is cut into elastic elements with the P-Delta transformation and consistent mass. Their error falls
with the square of their length, so answers from 16 and 32 elements are extrapolated.
"""

import json
from importlib.metadata import version
from itertools import count, pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "cases" / "opensees"
E, G, WEIGHT, GRAVITY, MODES = 2e8, 8e7, 77.0, 9.80665, 8
Document = dict[str, Any]


def random_frame(seed: int, weight: float, braced: bool, analysis: Document) -> Document:
    """Two crooked storeys on four feet, with rolled members; `weight` is the load on each joint."""
    rng = np.random.default_rng(seed)
    corners = [(0, 0), (5, 0), (5, 4), (0, 4)]
    xyz = [(x, y, 3.5 * level) for level in range(3) for x, y in corners] + rng.uniform(-0.4, 0.4, (12, 3))
    ring = [(4 * level + i, 4 * level + (i + 1) % 4) for level, i in product(range(3), range(4))]
    frames = [(n, n + 4) for n in range(8)] + ring[4:]
    ties = [pair for a, b in ring[:8] for pair in ((a, b + 4), (b, a + 4))] if braced else []
    sections, members = {"rod": {"A": 2e-4}}, {}
    for name, ends in enumerate(frames + ties):
        member: Document = {"nodes": list(map(str, ends)), "material": "steel", "section": "rod", "type": "tension"}
        if name < len(frames):
            A, Iy, Iz = (np.array([5e-3, 4e-5, 1.5e-5]) * rng.uniform(0.6, 1.6, 3)).round(7).tolist()
            sections[str(name)] = {"A": A, "Iy": Iy, "Iz": Iz, "J": round(Iy + Iz, 7)}  # OpenSees has J for both
            member |= {"section": str(name), "type": "frame", "roll": int(rng.integers(-90, 90))}
        members[str(name)] = member
    forces = (rng.uniform(-1, 1, (8, 3)) * (8, 8, weight / 3) - (0, 0, weight)).round(1).tolist()
    loads = {
        "nodal": [{"node": str(n), "force": force} for n, force in enumerate(forces, 4)],
        "distributed": [
            {"member": str(m), "force": [0, *rng.uniform(-2, 2, 2).round(1).tolist()], "axes": "local"}
            for m in range(len(frames))
        ],
    }
    return {
        "units": {"length": "m", "force": "kN"},
        "materials": {"steel": {"E": E, "G": G, "unit_weight": WEIGHT}},
        "sections": sections if braced else {name: section for name, section in sections.items() if name != "rod"},
        "nodes": {str(n): point for n, point in enumerate(xyz.round(2).tolist())},
        "members": members,
        "supports": {str(n): {"fix": "fixed" if n % 2 else "pinned"} for n in range(4)},
        "load_cases": {"load": loads},
        "analysis": analysis,
    }


def build(model: Document, pieces: int) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for name, point in model["nodes"].items():
        ops.node(int(name), *point)
    for name, support in model["supports"].items():
        ops.fix(int(name), 1, 1, 1, *[int(support["fix"] == "fixed")] * 3)
    ops.uniaxialMaterial("Elastic", 1, E, 0.0, 1e-9 * E)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for load in model["load_cases"]["load"]["nodal"]:
        ops.load(int(load["node"]), *load["force"], 0, 0, 0)
    lines, tags = {load["member"]: load["force"] for load in model["load_cases"]["load"]["distributed"]}, count(100)
    for name, member in model["members"].items():
        first, last = map(int, member["nodes"])
        section, (a, b) = model["sections"][member["section"]], (np.array(model["nodes"][n]) for n in member["nodes"])
        if member["type"] == "tension":
            ops.element("Truss", next(tags), first, last, section["A"], 1)
            continue
        x, roll = (b - a) / np.linalg.norm(b - a), np.radians(member["roll"])
        y = np.cross([0, 0, 1], x)
        kind = "PDelta" if model["analysis"].get("order") == "second" else "Linear"
        ops.geomTransf(kind, int(name), *(np.cos(roll) * np.cross(x, y) - np.sin(roll) * y))
        inner = [next(tags) for _ in range(pieces - 1)]
        for step, node in enumerate(inner, 1):
            ops.node(node, *(a + (b - a) * step / pieces))
        constants = section["A"], E, G, section["J"], section["Iy"], section["Iz"], int(name)
        for ends in pairwise([first, *inner, last]):
            mass = "-mass", WEIGHT * section["A"] / GRAVITY, "-cMass"
            ops.element("elasticBeamColumn", tag := next(tags), *ends, *constants, *mass)
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", *lines[name][1:])
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Plain")


def answers(model: Document, pieces: int) -> Any:
    """The frequencies, or the joints' displacements and then the feet's reactions."""
    build(model, pieces)
    if "modal" in model["analysis"]:
        return np.sqrt(ops.eigen(MODES)) / (2 * np.pi)
    ops.test("NormDispIncr", 1e-10, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    if ops.analyze(4):
        raise RuntimeError("OpenSees did not converge.")
    ops.reactions()
    return np.array([ops.nodeDisp(n) for n in range(4, 12)] + [ops.nodeReaction(n) for n in range(4)])


def bathe_wilson(pieces: int) -> Any:
    """The lowest frequencies of the benchmark's plane frame."""
    model = json.loads((FOLDER.parent / "benchmarks" / "bathe_wilson_frame.json").read_text(encoding="utf-8"))
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    nodes: dict[tuple[float, ...], int] = {}
    tags = count(1)
    for member in model["members"].values():
        start, end = (model["nodes"][n][::2] for n in member["nodes"])
        points = list(map(tuple, np.linspace(start, end, pieces + 1)))
        for point in points:
            if point not in nodes:
                ops.node(nodes.setdefault(point, len(nodes)), *point)
        for a, b in pairwise(points):
            ops.element("elasticBeamColumn", next(tags), nodes[a], nodes[b], 3, 432000, 1, 1, "-mass", 3, "-cMass")
    ops.fixY(0.0, 1, 1, 1)
    return np.sqrt(ops.eigen(3)) / (2 * np.pi)


def write(name: str, model: Document) -> None:
    coarse, fine = answers(model, 16), answers(model, 32)
    values = np.vectorize(lambda value: float(f"{value:.7g}"))(((4 * fine - coarse) / 3).round(9)).tolist()
    if "modal" in model["analysis"]:
        results: Document = {"modal": {"frequencies": values}}
    else:
        moved, held = dict(enumerate(values[:8], 4)), dict(enumerate(values[8:]))
        results = {"cases": {"load": {"displacements": moved, "reactions": held}}}
    source = f"OpenSeesPy {version('openseespy')}, extrapolated from 16 and 32 elements a member"
    expect = {"source": source, "tolerance": 0.005, "results": results}
    for suffix, document in (".json", model), (".expect.json", expect):
        (FOLDER / f"{name}{suffix}").write_text(json.dumps(document) + "\n", encoding="utf-8")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    converged = {
        "source": f"OpenSeesPy {version('openseespy')}, with consistent mass and 16 elements a member",
        "tolerance": 0.002,
        "results": {"modal": {"frequencies": bathe_wilson(16).round(7).tolist()}},
    }
    (FOLDER.parent / "benchmarks" / "bathe_wilson_frame.expect.json").write_text(json.dumps(converged) + "\n", "utf-8")
    for seed in 1, 2:
        write(f"random_second_order_{seed}", random_frame(seed, 220, False, {"order": "second"}))
        write(f"random_frequencies_{seed}", random_frame(10 + seed, 0, False, {"modal": {"modes": MODES}}))
        write(f"random_ties_{seed}", random_frame(20 + seed, 100, True, {}))
