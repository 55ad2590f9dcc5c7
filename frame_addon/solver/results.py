"""What an analysis returns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from ..model import Floats, Model
from .diagrams import Diagrams, Extremes
from .elements import Elements, make_elements
from .span_loads import SpanLoads, span_loads
from .spans import diagrams

STORED = ("displacements", "reactions", "end_forces", "applied", "equilibrium")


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

    def arrays(self) -> dict[str, Floats]:
        """All that `restore` needs besides the model and the warnings."""
        return {key: np.array([getattr(case, key) for case in self.values()], float) for key in STORED}


def make_results(
    model: Model, arrays: Mapping[str, Floats], warnings: list[str], known: tuple[Elements, SpanLoads] | None = None
) -> Results:
    """Results from `arrays` that have a row for each load case and then each combination."""

    @cache
    def members() -> tuple[Elements, SpanLoads]:
        return known or (elements := make_elements(model), span_loads(model, elements))

    def trace(case: CaseResult) -> Diagrams:
        elements, loads = members()
        return diagrams(elements, loads.factored(model.factors(case.name)), case.displacements, case.end_forces)

    cases = {}
    for row, name in enumerate((*model.load_cases, *model.combinations) if model.load_cases else ()):
        displacements, reactions, end_forces, applied, equilibrium = (arrays[key][row] for key in STORED)
        cases[name] = CaseResult(name, displacements, reactions, end_forces, applied, float(equilibrium), trace)
    return Results(model, cases, warnings)


def restore(model: Model, arrays: Mapping[str, Floats], warnings: list[str]) -> Results:
    """Bring back results from their `arrays()`, without solving."""
    return make_results(model, arrays, list(warnings))
