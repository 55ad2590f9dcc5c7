"""Tables: equally long NumPy columns with declared shapes, defaults and physical dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def column(
    dtype: type, shape: tuple[int, ...] = (), default: ArrayLike = 0, length: ArrayLike = 0, force: ArrayLike = 0
) -> Any:
    """Declare a column whose rows have `shape` and the dimension length**`length` * force**`force`."""
    return field(metadata={"dtype": dtype, "shape": shape, "default": default, "powers": (length, force)})


@dataclass(frozen=True, eq=False)
class Table:
    """Base of the model's tables. Treat the columns as read-only: the methods return new tables."""

    @classmethod
    def of(cls, count: int = 0, /, **given: Any) -> Self:
        """A table of `count` rows. Given columns are broadcast, and the rest take their defaults."""
        columns = {}
        for spec in fields(cls):
            values = np.empty((count, *spec.metadata["shape"]), spec.metadata["dtype"])
            value = given.pop(spec.name, spec.metadata["default"])
            if count:
                values[...] = value
            columns[spec.name] = values
        return cls(**columns, **given)

    @classmethod
    def join(cls, tables: Sequence[Self]) -> Self:
        """The rows of all `tables`, in order."""
        tables = tables or [cls.of()]
        return cls(**{spec.name: np.concatenate([getattr(t, spec.name) for t in tables]) for spec in fields(cls)})

    def columns(self) -> dict[str, NDArray[Any]]:
        return dict(vars(self))

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def take(self, rows: Ints | Bools | np.bool_ | slice) -> Self:
        """The chosen rows."""
        return type(self)(**{name: values[rows] for name, values in self.columns().items()})

    def put(self, rows: Ints | Bools | slice, **given: Any) -> Self:
        """A copy with the given columns changed in the chosen rows."""
        changed = {name: getattr(self, name).copy() for name in given}
        for name, values in changed.items():
            values[rows] = given[name]
        return replace(self, **changed)

    def scaled(self, length: float, force: float) -> Self:
        """The table with lengths multiplied by `length` and forces by `force`."""
        changed = {}
        for spec in fields(self):
            lengths, forces = map(np.asarray, spec.metadata["powers"])
            if lengths.any() or forces.any():
                changed[spec.name] = getattr(self, spec.name) * (float(length) ** lengths * float(force) ** forces)
        return replace(self, **changed)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of `counts` items: each item's group, and its rank in that group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, j) with left[i] == right[j], ordered by j and then i."""
    order = np.argsort(left, kind="stable")
    first = np.searchsorted(left[order], right)
    j, rank = spread(np.searchsorted(left[order], right, side="right") - first)
    return order[first[j] + rank], j
