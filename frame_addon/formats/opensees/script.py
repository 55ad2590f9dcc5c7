"""A structure from Frame Analysis, for OpenSees to solve. It holds the model, and none of Frame Analysis's results.

    pip install openseespy
    python THIS_FILE [RESULTS.json]

Prints the global displacements of every load case and combination, and any frequencies, in the model's units.
It finds no buckling factors, and does not check that a second-order state is stable.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from math import atan2, cos, dist, hypot, inf, pi, prod, sin, sqrt
from typing import Any

import openseespy.opensees as ops

PIECES = 12  # a multiple of 12. Second order and frequencies are extrapolated from so many a member, and twice as many
RIGID = 1e6  # a rigid joint or skewed support is a spring, so many times as stiff as the member
SLACK = 1e-10  # of its stiffness stays in a slack bar or a lifted support

# ---- The model
MODEL: dict[str, Any] = {}
# ---- Building it in OpenSees

Vector = Sequence[float]
GAUSS = (0.5 - sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + sqrt(0.15), 5 / 18)
HINGES = {"rx2": 0, "ry1": 0, "ry2": 0, "rz1": 0, "rz2": 0}
FREEDOMS = "ux", "uy", "uz", "rx", "ry", "rz"
LINE_SEARCH = "NewtonLineSearch", "-type", "Bisection", "-tol", 0.1, "-maxIter", 40, "-minEta", 1e-12
tags = count(1)


def mix(factors: Vector, vectors: Sequence[Vector]) -> list[float]:
    """The sum of the vectors, each times its factor."""
    return [sum(f * v for f, v in zip(factors, values, strict=True)) for values in zip(*vectors, strict=True)]


def axes_from(x: Vector, y: Vector) -> list[Vector]:
    return [x, y, [x[i - 2] * y[i - 1] - x[i - 1] * y[i - 2] for i in range(3)]]


def node(xyz: Vector) -> int:
    ops.node(tag := next(tags), *map(float, xyz))
    return tag


def material(pulled: float, pushed: float, free: float = 0) -> int:
    """Elastic, with no force at the deformation `free`."""
    ops.uniaxialMaterial("Elastic", tag := next(tags), float(pulled), 0.0, float(pushed))
    if free:
        ops.uniaxialMaterial("InitStrainMaterial", strained := next(tags), tag, -free)
        return strained
    return tag


def springs(a: int, b: int, axes: list[Vector], materials: dict[int, int]) -> None:
    """Join two nodes at one place, in freedoms numbered from 0."""
    along = "-mat", *materials.values(), "-dir", *(i + 1 for i in materials)
    ops.element("zeroLength", next(tags), a, b, *along, "-orient", *map(float, [*axes[0], *axes[1]]))


class Member:
    def __init__(self, entry: dict[str, Any]) -> None:
        self.ends, self.kind, self.joints = entry["nodes"], entry.get("type", "frame"), entry.get("joints", {})
        a, b = self.places = [MODEL["nodes"][name] for name in self.ends]
        self.L = L = dist(a, b)
        self.axes = axes_from(mix((-1 / L, 1 / L), (a, b)), entry["y"])
        # A property that the section lacks cannot reach the answer, and gets a value of a like size.
        s, sizes = MODEL["sections"][entry["section"]], {"A": 1, "J": L * L, "Iy": L * L / 12, "Iz": L * L / 12}
        given = {key: s[key] for key in sizes if key in s and (self.kind == "frame" or key == "A")}
        area = min((given[key] / sizes[key] for key in given), default=1)
        self.s = s = {"Iyz": 0, "weight": 0} | s | {key: given.get(key, area * size) for key, size in sizes.items()}
        EA, EIy, EIz = (s["E"] * s[key] / L for key in ("A", "Iy", "Iz"))
        self.rigid = [RIGID * k for k in (EA, 12 * EIz / L**2, 12 * EIy / L**2, s["G"] * s["J"] / L, 4 * EIy, 4 * EIz)]
        self.forces: list[tuple[float, list[float]]] = []  # each at a fraction of the length, in local axes
        self.strain: Vector = 0, 0, 0
        self.nodes: list[int] = []

    def joined(self, other: int, joints: dict[str, float], side: int, free: float = 0) -> int:
        """A node joined to `other` by springs, which are rigid unless `joints` names them."""
        new, ks = node(ops.nodeCoord(other)), [joints.get(f"{f}{side}", self.rigid[i]) for i, f in enumerate(FREEDOMS)]
        springs(other, new, self.axes, {i: material(k, k, free * (i == 0)) for i, k in enumerate(ks)})
        return new

    def cut(self, joints: dict[str, int], pieces: int, lack_of_fit: float = 0) -> None:
        first, last = (joints[name] for name in self.ends)
        if lack_of_fit or any(key[2] == "1" for key in self.joints):
            first = self.joined(first, self.joints, 1, lack_of_fit)
        if any(key[2] == "2" for key in self.joints):
            last = self.joined(last, self.joints, 2)
        self.nodes = [first, *(node(mix((1 - i / pieces, i / pieces), self.places)) for i in range(1, pieces)), last]

    def add_bar(self, second_order: bool) -> None:
        k = self.s["E"] * self.s["A"] / self.L
        pulled, pushed = (k * (SLACK if self.kind == other else 1) for other in ("compression", "tension"))
        materials = material(pulled, pushed, self.strain[0] * self.L), material(0, 0), material(0, 0)
        more = *(("-pDelta", 0.0, 0.0, 0.0, 0.0) if second_order else ()), "-orient", *map(float, self.axes[1])
        ops.element("twoNodeLink", next(tags), *self.nodes, "-mat", *materials, "-dir", 1, 2, 3, *more)

    def add_beams(self, second_order: bool, shear: bool, density: float = 0, twisting: bool = True) -> None:
        E, G, A, J, Iy, Iz, Iyz = (float(self.s[key]) for key in ("E", "G", "A", "J", "Iy", "Iz", "Iyz"))
        turn = atan2(2 * Iyz, Iz - Iy) / 2 if Iyz else 0  # to the principal axes
        I1 = Iy * cos(turn) ** 2 + Iz * sin(turn) ** 2 - Iyz * sin(2 * turn)
        z, (Ay, Az) = mix((0, -sin(turn), cos(turn)), self.axes), (self.s.get(key, RIGID * A) for key in ("Ay", "Az"))
        ops.geomTransf("PDelta" if second_order else "Linear", tag := next(tags), *z)
        if shear and not Iyz:
            ops.section("Elastic", tag, E, A, Iz, Iy, G, J, Ay / A, Az / A)
            ops.beamIntegration("Legendre", tag, tag, 2)
        for a, b in pairwise(self.nodes):
            if density:  # an element of mass alone, since OpenSees takes J for the polar moment of area
                mass = A, 0.0, 0.0, (Iy + Iz) * twisting, 0.0, 0.0, tag, "-mass", density, "-cMass"
                ops.element("elasticBeamColumn", next(tags), a, b, *mass)
            if shear and not Iyz:
                ops.element("forceBeamColumn", next(tags), a, b, tag, tag)
                continue
            if shear:  # the shear areas are not along the principal axes, so they become springs
                step = self.L / (len(self.nodes) - 1)
                a = self.joined(a, {"uy1": G * Ay / step, "uz1": G * Az / step}, 1)
            ops.element("elasticBeamColumn", next(tags), a, b, A, E, G, J, I1, Iy + Iz - I1, tag)

    def shares(self, at: float, degree: int) -> Iterator[tuple[int, float]]:
        """The nodes round a place, with their weights in an interpolation of this degree."""
        pieces = len(self.nodes) - 1
        first = min(int(at * pieces), pieces - 1) // degree * degree
        near = range(first, first + degree + 1)
        return ((self.nodes[i], prod((at * pieces - j) / (i - j) for j in near if j != i)) for i in near)

    def add_loads(self) -> None:
        """A beam's influence lines are cubics, so a load shared among four nodes moves the joints just as it does."""
        forces, s, (_, towards_y, towards_z) = list(self.forces), self.s, self.strain
        if self.kind != "frame":  # a simply supported span: a moment becomes two forces
            couples = [[0, load[5] / self.L, -load[4] / self.L, 0, 0, 0] for _, load in forces]
            forces = [(at, [*load[:3], 0, 0, 0]) for at, load in forces]
            forces += [(at, mix([2 * at - 1], [load])) for load in couples if any(load) for at in (0, 1)]
        elif towards_y or towards_z:  # end moments that bend it to its free curvature
            My, Mz = -s["Iy"] * towards_z - s["Iyz"] * towards_y, s["Iz"] * towards_y + s["Iyz"] * towards_z
            forces += [(at, mix([(2 * at - 1) * s["E"]], [(0, 0, 0, 0, My, Mz)])) for at in (0, 1)]
        for at, load in forces:
            load = mix(load[:3], self.axes) + mix(load[3:], self.axes)
            for tag, share in self.shares(at, min(3, len(self.nodes) - 1)):
                ops.load(tag, *(share * value for value in load))

    def spread(self, start: float, end: float, first: Vector, last: Vector, pieces: int) -> None:
        """Take a line load as forces at the Gauss points of each piece, which is exact."""
        cuts = [start, *(i / pieces for i in range(pieces) if start < i / pieces < end), end]
        for a, b in pairwise(cuts):
            for point, weight in GAUSS:
                at, length = a + point * (b - a), weight * (b - a) * self.L
                force = mix([length * (end - at) / (end - start), length * (at - start) / (end - start)], (first, last))
                self.forces.append((at, [*force, 0, 0, 0]))


def loads(kind: str, factors: dict[str, float]) -> Iterator[Any]:
    return ((factor, *row) for case, factor in factors.items() if factor for row in MODEL["loads"][case].get(kind, ()))


def add_supports(joints: dict[str, int], members: list[Member], factors: dict[str, float], vibrating: bool) -> None:
    stiffest: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for member in members:
        for tag in *member.nodes, *(joints[name] for name in member.ends):
            stiffest[tag] = [max(stiffest[tag][half], *member.rigid[3 * half : 3 * half + 3]) for half in (0, 1)]
    settled: dict[str, Vector] = defaultdict(lambda: [0] * 6)
    for factor, name, moved in () if vibrating else loads("settlements", factors):
        settled[name] = mix((1, factor), (settled[name], moved))
    held = [(tag, MODEL["type_holds"], [0] * 6) for tag in joints.values()]
    if vibrating or MODEL["second_order"]:
        held += [(tag, MODEL["type_holds_inside"], [0] * 6) for member in members for tag in member.nodes[1:-1]]
    held += [(joints[name], entry, [0] * 6) for name, entry in MODEL["idle_rotations"].items()]
    imposed: dict[tuple[int, int], float] = {}
    for tag, entry, moved in [*held, *((joints[n], entry, settled[n]) for n, entry in MODEL["supports"].items())]:
        axes, materials = axes_from(*entry.get("axes", ((1, 0, 0), (0, 1, 0)))), {}
        for i, name in enumerate(FREEDOMS):
            k, axis, lifts = entry.get(name, 0), axes[i % 3], name in entry.get("lift_off", ()) and not vibrating
            if k == inf and not lifts and sum(map(bool, axis)) == 1:
                imposed[tag, i // 3 * 3 + list(map(bool, axis)).index(True) + 1] = moved[i] * sum(axis)
            elif k:
                k, soft = ((stiffest[tag][i // 3] or RIGID) * f for f in (1, 1 / RIGID)) if k == inf else (k, k)
                materials[i] = material(soft * SLACK if lifts else k, k, moved[i])
        if materials:
            springs(ground := node(ops.nodeCoord(tag)), tag, axes, materials)
            imposed |= {(ground, freedom): 0 for freedom in range(1, 7)}
    for (tag, freedom), value in imposed.items():
        ops.sp(tag, freedom, float(value))


def begin(factors: dict[str, float], pieces: int) -> tuple[dict[str, int], list[Member]]:
    """An empty analysis with the model's nodes, and the members with their loads other than self-weight."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    members = {name: Member(entry) for name, entry in MODEL["members"].items()}
    for factor, name, start, end, first, last in loads("lines", factors):
        members[name].spread(start, end, mix([factor], [first]), mix([factor], [last]), pieces)
    for factor, name, at, load in loads("points", factors):
        members[name].forces.append((at, mix([factor], [load])))
    for factor, name, strain in loads("strains", factors):
        members[name].strain = mix((1, factor), (members[name].strain, strain))
    return {name: node(xyz) for name, xyz in MODEL["nodes"].items()}, list(members.values())


def prepare(*algorithm: Any) -> None:
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("FixedNumIter", 1)
    ops.algorithm(*algorithm or ["Linear"])
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def iterate(lead: tuple[Any, ...]) -> bool:
    """Newton's method, until a step changes nothing. Where it circles, it starts again behind a slower `lead`."""
    if lead:
        ops.reset()
        prepare(*lead)
        ops.analyze(50 if lead == LINE_SEARCH else 3000)
    prepare()
    before: list[float] = []
    for _ in range(60):
        if ops.analyze(1):
            return False
        now = [value for tag in ops.getNodeTags() for value in ops.nodeDisp(tag)]
        if before and dist(now, before) <= 1e-8 * hypot(*now):
            return True
        before = now
    return False


def displacements(name: str, pieces: int) -> list[float]:
    """Six a node, under a load case or combination."""
    factors, second_order = MODEL["combinations"].get(name, {name: 1}), MODEL["second_order"]
    joints, members = begin(factors, pieces // 3)
    gravity = -sum(factor * MODEL["loads"][case].get("self_weight", 0) for case, factor in factors.items())
    for member in members:
        if weight := gravity * member.s["weight"]:
            force = [weight * axis[2] for axis in member.axes]
            member.spread(0, 1, force, force, pieces // 3)
        if member.kind == "frame":
            member.cut(joints, pieces if member.forces or second_order else 1, member.strain[0] * member.L)
            member.add_beams(second_order, MODEL["shear"])
        else:
            member.cut(joints, 1)
            member.add_bar(second_order)
        member.add_loads()
    for factor, joint, load in loads("nodal", factors):
        ops.load(joints[joint], *(float(factor * value) for value in load))
    add_supports(joints, members, factors, vibrating=False)
    if not any(map(iterate, [(), LINE_SEARCH, ("Linear", "-initial", "-factorOnce")])):
        sys.exit(f"OpenSees found no equilibrium under {name!r}: the structure may be a mechanism, or past buckling.")
    return [value for tag in joints.values() for value in ops.nodeDisp(tag)]


def frequencies(pieces: int) -> list[float]:
    """In Hz. Axial forces are ignored, and one-way members and supports bear."""
    factors, g, masses = MODEL["mass_from"], MODEL["gravity"], defaultdict[int, float](float)
    joints, members = begin(factors, pieces)
    for member in members:
        is_frame, density = member.kind == "frame", member.s["weight"] / g
        if not is_frame:  # a bar stays straight: it is a hinged beam that is too stiff to bend
            member.joints = member.joints | HINGES
            member.s |= {"Iy": 1000 * member.s["Iy"], "Iz": 1000 * member.s["Iz"], "Iyz": 0}
        member.cut(joints, (pieces if is_frame else pieces // 3) if density or member.forces else 1)
        twisting = member.joints.get("rx1") != 0 and member.joints.get("rx2") != 0
        member.add_beams(False, is_frame and MODEL["shear"], density, twisting)
        for at, load in member.forces:
            for tag, share in member.shares(at, 1):
                masses[tag] += share * max(-mix(load[:3], member.axes)[2], 0) / g
    for factor, joint, load in loads("nodal", factors):
        masses[joints[joint]] += max(-factor * load[2], 0) / g
    for tag, mass in masses.items():
        ops.mass(tag, mass, mass, mass, 0.0, 0.0, 0.0)
    add_supports(joints, members, factors, vibrating=True)
    prepare()
    try:
        values = ops.eigen(MODEL["modes"] + 4)  # spare modes help it to find all of a repeated one
    except ops.OpenSeesError:
        print("There are too few masses for the sparse solver, so the dense one takes over.", file=sys.stderr)
        prepare()
        ops.analyze(1)
        values = ops.eigen("-fullGenLapack", min(MODEL["modes"], ops.systemSize()))
    return [sqrt(value) / (2 * pi) for value in values[: MODEL["modes"]] if 0 < value < 1e30]


def extrapolated(coarse: Vector, fine: Vector) -> list[float]:
    """The error of cutting members into pieces falls with the square of their length."""
    return [(4 * b - a) / 3 for a, b in zip(coarse, fine, strict=False)]


def main() -> None:
    results = {"format": "frame-results", "version": 1, "units": MODEL["units"], "cases": {}}
    for name in [*MODEL["loads"], *MODEL["combinations"]]:
        if MODEL["second_order"]:
            values = extrapolated(displacements(name, PIECES), displacements(name, 2 * PIECES))
        else:
            values = displacements(name, 3)
        moved = {joint: values[6 * row : 6 * row + 6] for row, joint in enumerate(MODEL["nodes"])}
        if max(hypot(*six[:3]) for six in moved.values()) > sum(Member(m).L for m in MODEL["members"].values()):
            MODEL["warnings"].append(f"Under {name!r} the structure moves by more than its size: is it a mechanism?")
        results["cases"][name] = {"displacements": moved}
        print(f"\n{name}, in {MODEL['units']['length']} and radians\n{''.join(f'{f:>14}' for f in FREEDOMS)}  node")
        for joint, six in moved.items():
            print(f"{''.join(f'{value + 0.0:14.6g}' for value in six)}  {joint}")
    if MODEL["modes"]:
        pieces = PIECES * (1 + MODEL["modes"] // (4 * len(MODEL["members"])))
        results["modal"] = {"frequencies": extrapolated(frequencies(pieces), frequencies(2 * pieces))}
        print("\nFrequencies in Hz:", *(f"{value:.6g}" for value in results["modal"]["frequencies"]))
    for warning in MODEL["warnings"]:
        print("\nWarning:", warning)
    if len(sys.argv) > 1:
        with open(sys.argv[1], "w", encoding="utf-8") as file:
            json.dump(results | {"warnings": MODEL["warnings"]}, file)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    main()
