"""Things in a solvable model that may not mean what the user thinks."""

from collections.abc import Iterator

import numpy as np

from ..model import Floats, Ints, MemberKind, Model, listed
from ..model.geometry import norm, type_freedoms
from .deflections import span_lengths
from .elements import Elements
from .hinges import ROTATIONS, relative_springs
from .statics import Static

LARGE = 0.05  # a movement of one end of a member past the other, over its length
NEGLECTED = 0.05  # of the displacements: what the turning of chords may add to them
VERY_SOFT = 1e-9  # of the member's own stiffness: condensing such a spring leaves it seven digits


def cautions(model: Model, elements: Elements) -> Iterator[str]:
    names = model.members.name
    springs = model.members.end_springs[elements.is_bar][:, ROTATIONS]
    if (sprung := ((springs > 0) & (springs < np.inf)).any(axis=1)).any():
        bars = listed("member", names[elements.is_bar][sprung])
        yield f"Truss bars are pinned, so the rotational end springs of {bars} do nothing."
    relative = relative_springs(elements.length, elements.uncondensed, model.members.end_springs)
    if (soft := ((relative > 0) & (relative < VERY_SOFT)).any(axis=1)).any():
        yield (
            f"An end spring of {listed('member', names[soft])} is so much softer than the member that rounding takes "
            "most of its digits, and of any movement that it alone resists. If a hinge is meant, use a release."
        )
    if model.type in ("plane_frame", "beam", "grid"):
        _, _, EIy, EIz = elements.rigidity.given.T
        y, z = (elements.axes[:, 1:] @ type_freedoms(model)[1]).transpose(1, 0, 2)
        # The product of inertia about the axes in and out of the plane.
        skew = norm(y) * norm(z) * abs(EIy - EIz) + abs(elements.rigidity.EIyz) > 1e-6 * (EIy + EIz)
        if (skew := skew & ~elements.is_bar).any():
            yield (
                f"The section of {listed('member', names[skew])} is not square to the plane and would also bend "
                f"sideways, but a {model.type} holds every node against that. A space_frame lets it."
            )


def _excesses(elements: Elements, span: Floats, displacements: Floats, forces: Floats) -> Floats:
    """(2, measures, members) signed values that matter past ±1, and add up as the loads do.

    The first kind is compression over the Euler load. The second is the turn and stretch of the chord, the turn of
    the ends, and the sag under the member's own load, each over its limit.
    """
    ends, L, EI = displacements[elements.nodes], elements.length, elements.rigidity.weakest
    measures = np.zeros((2, 11, len(L)))
    measures[0, :2] = forces[:, [0, 6]].T * [[1], [-1]] * np.nan_to_num(span**2 / (np.pi**2 * EI))
    measures[1, :3] = (ends[:, 1, :3] - ends[:, 0, :3]).T / (LARGE * L)
    measures[1, 3:9] = ends[:, :, 3:].reshape(-1, 6).T * ~elements.is_bar / (2 * LARGE)
    clamping = np.where(elements.is_rigid, 384, 384 / 5) * np.where(elements.is_bar, np.inf, 1)
    own = elements.rigidity.given[:, [3, 2]].T
    measures[1, 9:] = np.nan_to_num((forces[:, 1:3] + forces[:, 7:9]).T * L**2 / (clamping * own * LARGE))
    return measures


def beyond_first_order(
    model: Model, elements: Elements, arrays: dict[str, Floats], factors: Floats | None
) -> list[str]:
    """Warn of members past their Euler load, and of large displacements. `factors` made the rows, if they add up."""
    span, names = span_lengths(model, elements.length, elements.axes[:, 0]), model.case_names
    found: dict[int, tuple[str, str]] = {}
    peaks = np.zeros((len(names), 2))
    for row, name in enumerate(names):
        wanted = {1} - set(found) | ({0} - set(found) if model.analysis.order == "first" else set())
        if factors is not None and row >= factors.shape[1]:  # a combination cannot pass the sum of its cases' peaks
            wanted = {kind for kind in wanted if abs(factors[row]) @ peaks[: factors.shape[1], kind] > 1}
        if wanted:
            measures = _excesses(elements, span, arrays["displacements"][row], arrays["end_forces"][row])
            measures[0][:, model.members.kind == MemberKind.TENSION] = 0  # a tie's own weight does not buckle it
            peaks[row] = abs(measures).max(axis=(1, 2))
            worst = measures[0].max(axis=0), abs(measures[1]).max(axis=0)
            for kind in wanted:
                if len(members := np.flatnonzero(worst[kind] > 1)):
                    members = members[np.argsort(-worst[kind][members])]
                    found[kind] = name, listed("member", model.members.name[members], 4)
    messages = (
        "Under '{}', the compression in {} is past the Euler load for pinned ends. First-order results ignore "
        "buckling: run a buckling or a second-order analysis.",
        "Under '{}', the displacements of {} are too large for small-displacement theory, so the results are "
        "unreliable. Check the stiffnesses and their units.",
    )
    return [messages[kind].format(*found[kind]) for kind in sorted(found)]


def too_shallow(static: Static, names: list[str], arrays: dict[str, Floats]) -> list[str]:
    """Warn where small turns already change the shape that carries the load. `names` are the rows of `arrays`."""
    for name, displacements, forces in zip(names, arrays["displacements"], arrays["end_forces"], strict=True):
        added, members = neglected_movement(static, displacements, forces)
        if added > NEGLECTED:
            return [
                f"Under '{name}', the turning of {members} changes the shape that carries the load, which "
                f"small-displacement theory leaves out: displacements may be wrong by {added:.0%} or more. "
                "A shallow arch or dome may snap through."
            ]
    return []


def neglected_movement(static: Static, displacements: Floats, forces: Floats) -> tuple[float, str]:
    """The part of the displacements that the turning of chords would add, and the members that cause it.

    A chord that turns by θ is longer by θ²/2 than the theory takes it to be. Where that matters beside the strain of
    a well-loaded member, as in a flat arch or a flat cable, one more solve shows how far it would move the structure.
    """
    structure, N = static.structure, abs(forces[:, 6] - forces[:, 0]) / 2
    loaded = np.flatnonzero(max(N.max() / 4, 1e-6 * abs(forces[:, 1:3]).max()) < N)
    share = _turning_force(structure.elements, displacements, loaded) / N[loaded]
    if not (share > NEGLECTED).any():
        return 0.0, ""
    missed = np.zeros((len(N), 6, 1))
    missed[:, 0, 0] = _turning_force(structure.elements, displacements, np.arange(len(N)))
    moved = static.equations.flexibility(structure.nodal_forces(missed, np.zeros((len(displacements), 6, 1))))
    worst = loaded[np.argsort(-share)[: (share > NEGLECTED).sum()]]
    added = norm(moved[:, :3, 0]).max() / norm(displacements[:, :3]).max()
    elements = structure.elements
    turn = np.sqrt(2 * missed[loaded, 0, 0] / (elements.stiffness[loaded, 0, 0] * elements.length[loaded])).max()
    if added < 1.5 * turn:  # any structure moves by θ/2 more; one that slopes by α does so by θ/2α
        return 0.0, ""
    return float(added), listed("member", static.model.members.name[worst], 4)


def _turning_force(elements: Elements, displacements: Floats, members: Ints) -> Floats:
    """EA·θ²/2 for the `members`."""
    first, second = elements.nodes[members].T
    moved = displacements[second, :3] - displacements[first, :3]
    across = norm(np.cross(moved, elements.axes[members, 0]))
    return elements.stiffness[members, 0, 0] * across**2 / (2 * elements.length[members])
