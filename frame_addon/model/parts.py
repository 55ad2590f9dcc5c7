"""The parts of a structure. Every value is in the model's units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .table import Bools, Floats, Ints, Table, column

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
SPRING_POWERS = (-1, -1, -1, 1, 1, 1)  # of length: force per length, then moment per radian
SECTION_POWERS = {"A": 2, "Iy": 4, "Iz": 4, "J": 4, "Ay": 2, "Az": 2, "Iyz": 4}  # of length
MATERIAL_POWERS = {"E": -2, "G": -2, "unit_weight": -3, "fy": -2}  # of length; each is also one power of force


def _scaled(owner: object, factors: Mapping[str, float]) -> dict[str, Any]:
    return {key: value * factor for key, factor in factors.items() if (value := getattr(owner, key)) is not None}


@dataclass(frozen=True)
class Material:
    """None marks a property that was not given. `catalogue` names where the values came from."""

    name: str
    E: float
    G: float
    unit_weight: float | None = None
    alpha: float | None = None
    fy: float | None = None
    catalogue: str | None = None

    def scaled(self, length: float, force: float) -> Self:
        return replace(self, **_scaled(self, {key: length**n * force for key, n in MATERIAL_POWERS.items()}))


@dataclass(frozen=True)
class Section:
    """Properties about the member's local y and z through the centroid; Iyz is the integral of y·z.

    None marks a property that was not given. `shape` with its `dimensions` (all lengths), and
    `catalogue`, name where the values came from.
    """

    name: str
    A: float | None = None
    Iy: float | None = None
    Iz: float | None = None
    J: float | None = None
    Ay: float | None = None
    Az: float | None = None
    Iyz: float = 0.0
    shape: str | None = None
    dimensions: Mapping[str, float] = field(default_factory=dict)
    catalogue: str | None = None

    def scaled(self, length: float) -> Self:
        properties = _scaled(self, {key: length**n for key, n in SECTION_POWERS.items()})
        return replace(self, dimensions={key: size * length for key, size in self.dimensions.items()}, **properties)


@dataclass(frozen=True, eq=False)
class Nodes(Table):
    name: NDArray[np.object_] = column(object, default="")
    xyz: Floats = column(float, (3,), length=1)


class MemberKind(IntEnum):
    FRAME = 0
    TRUSS = 1
    TENSION = 2
    COMPRESSION = 3


@dataclass(frozen=True, eq=False)
class Members(Table):
    """`nodes`, `section` and `material` are indices; `roll` is in degrees.

    `end_springs` joins each local freedom of the first end, then of the second, to its node:
    infinity is a rigid joint, zero a release, and anything between a semi-rigid one.
    """

    name: NDArray[np.object_] = column(object, default="")
    nodes: Ints = column(np.int64, (2,))
    section: Ints = column(np.int64)
    material: Ints = column(np.int64)
    kind: Ints = column(np.int64, default=MemberKind.FRAME)
    roll: Floats = column(float)
    end_springs: Floats = column(float, (12,), np.inf, length=SPRING_POWERS * 2, force=1)


@dataclass(frozen=True, eq=False)
class Supports(Table):
    """At most one row a node. The rows of `axes` are the unit x, y and z that `fixed` and `springs` refer to.

    A freedom that can `lift_off` is held only against moving the negative way: the support pushes, and cannot pull.
    """

    node: Ints = column(np.int64)
    fixed: Bools = column(bool, (6,))
    springs: Floats = column(float, (6,), length=SPRING_POWERS, force=1)
    axes: Floats = column(float, (3, 3), np.eye(3))
    lift_off: Bools = column(bool, (6,))
