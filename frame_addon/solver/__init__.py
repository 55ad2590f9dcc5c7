"""The direct stiffness method, on arrays of members. SciPy is imported by the first solve."""

from ..model import Model
from .diagrams import EXTREME_QUANTITIES, QUANTITIES, Diagrams, Extremes
from .results import CaseResult, Results, restore

__all__ = ["EXTREME_QUANTITIES", "QUANTITIES", "CaseResult", "Diagrams", "Extremes", "Results", "restore", "solve"]


def solve(model: Model) -> Results:
    """Analyse every load case and combination. Raises ModelError, or a subclass, rather than answer wrongly."""
    from .linear import solve_linear

    return solve_linear(model)
