"""What an analysis returns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..model import Floats, Model
from .diagrams import Diagrams, Extremes


@dataclass(frozen=True, eq=False)
class CaseResult:
    """One load case or combination, in the model's order and units.

    `displacements` and `reactions` are (nodes, 6) and global; `end_forces` is (members, 12) and local.
    `applied` is the total load: three forces, and three moments about the origin.
    `equilibrium` is the unbalanced part of loads plus reactions, relative to the loads.
    """

    name: str
    displacements: Floats
    reactions: Floats
    end_forces: Floats
    applied: Floats
    equilibrium: float
    trace: Callable[["CaseResult"], Diagrams] = field(repr=False)

    @cached_property
    def diagrams(self) -> Diagrams:
        """The exact forces and displacements along every member."""
        return self.trace(self)

    @cached_property
    def extremes(self) -> Extremes:
        """The true least and greatest values along every member."""
        return self.diagrams.extremes()


@dataclass(frozen=True, eq=False)
class Results(Mapping[str, CaseResult]):
    """The results of `model`, by the name of the load case or combination."""

    model: Model
    cases: dict[str, CaseResult]
    warnings: list[str]

    def __getitem__(self, name: str) -> CaseResult:
        return self.cases[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)
