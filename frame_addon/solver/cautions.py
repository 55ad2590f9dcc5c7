"""Things in a solvable model that may not mean what the user thinks."""

from collections.abc import Iterator

import numpy as np

from ..model import Model, listed
from ..model.geometry import norm, type_freedoms
from .elements import Elements
from .hinges import ROTATIONS, relative_springs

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
