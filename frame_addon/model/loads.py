"""Loads, a table for each kind. `case`, `node`, `member` and `panel` are indices; positions are fractions of length."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from enum import IntEnum
from typing import Any

import numpy as np

from .table import Floats, Ints, Table, column

MOMENT_POWERS = (0, 0, 0, 1, 1, 1)  # of length, in three forces and three moments


class LoadAxes(IntEnum):
    GLOBAL = 0
    LOCAL = 1
    PROJECTED = 2


@dataclass(frozen=True, eq=False)
class NodalLoads(Table):
    """`load` is three global forces and three moments."""

    case: Ints = column(np.int64)
    node: Ints = column(np.int64)
    load: Floats = column(float, (6,), length=MOMENT_POWERS, force=1)


@dataclass(frozen=True, eq=False)
class Settlements(Table):
    """`displacement` is in the support's axes."""

    case: Ints = column(np.int64)
    node: Ints = column(np.int64)
    displacement: Floats = column(float, (6,), length=(1, 1, 1, 0, 0, 0))


@dataclass(frozen=True, eq=False)
class DistributedLoads(Table):
    """Force per length, running linearly from `force` at `start` to `force_end` at `end`."""

    case: Ints = column(np.int64)
    member: Ints = column(np.int64)
    force: Floats = column(float, (3,), length=-1, force=1)
    force_end: Floats = column(float, (3,), length=-1, force=1)
    start: Floats = column(float)
    end: Floats = column(float, default=1)
    axes: Ints = column(np.int64, default=LoadAxes.GLOBAL)


@dataclass(frozen=True, eq=False)
class PointLoads(Table):
    """`load` is three forces and three moments inside a member."""

    case: Ints = column(np.int64)
    member: Ints = column(np.int64)
    at: Floats = column(float)
    load: Floats = column(float, (6,), length=MOMENT_POWERS, force=1)
    axes: Ints = column(np.int64, default=LoadAxes.GLOBAL)


@dataclass(frozen=True, eq=False)
class Thermals(Table):
    """A change of temperature, and its `gradient` along local y and z."""

    case: Ints = column(np.int64)
    member: Ints = column(np.int64)
    change: Floats = column(float)
    gradient: Floats = column(float, (2,), length=-1)


@dataclass(frozen=True, eq=False)
class Strains(Table):
    """The free member would lengthen by `strain`."""

    case: Ints = column(np.int64)
    member: Ints = column(np.int64)
    strain: Floats = column(float)


@dataclass(frozen=True, eq=False)
class AreaLoads(Table):
    """Global `force` per area, plus a `pressure` that pushes against the panel's right-hand normal.

    `span` is the direction in which a one-way slab carries, or zero for a two-way slab. With PROJECTED `axes`,
    each component of `force` is per area of the panel's projection at right angles to it, like snow on plan.
    """

    case: Ints = column(np.int64)
    panel: Ints = column(np.int64)
    force: Floats = column(float, (3,), length=-2, force=1)
    pressure: Floats = column(float, length=-2, force=1)
    span: Floats = column(float, (3,))
    axes: Ints = column(np.int64, default=LoadAxes.GLOBAL)


@dataclass(frozen=True, eq=False)
class Loads:
    """The loads of every case."""

    nodal: NodalLoads = field(default_factory=NodalLoads.of)
    settlements: Settlements = field(default_factory=Settlements.of)
    distributed: DistributedLoads = field(default_factory=DistributedLoads.of)
    point: PointLoads = field(default_factory=PointLoads.of)
    thermal: Thermals = field(default_factory=Thermals.of)
    strain: Strains = field(default_factory=Strains.of)
    area: AreaLoads = field(default_factory=AreaLoads.of)

    def tables(self) -> dict[str, Any]:
        return {spec.name: getattr(self, spec.name) for spec in fields(self)}

    def map(self, change: Callable[[Any], Any]) -> "Loads":
        """The loads with `change` applied to each table."""
        return Loads(**{kind: change(table) for kind, table in self.tables().items()})
