"""The direct stiffness method, on arrays of members. SciPy is imported by the first solve."""

from ..model import Model
from ..model.units import GRAVITY
from .deflections import largest_displacements, span_ratios
from .diagrams import EXTREME_QUANTITIES, QUANTITIES, Diagrams, Extremes
from .envelopes import Envelope, envelope, enveloped, governing
from .progress import Progress, reporting_to
from .results import Buckling, CaseResult, Modal, Results, restore
from .reuse import Reuse
from .stresses import peak_stresses, stress_at, utilisation

__all__ = [
    "EXTREME_QUANTITIES",
    "QUANTITIES",
    "Buckling",
    "CaseResult",
    "Diagrams",
    "Envelope",
    "Extremes",
    "Modal",
    "Results",
    "Reuse",
    "envelope",
    "enveloped",
    "governing",
    "largest_displacements",
    "mass",
    "peak_stresses",
    "restore",
    "solve",
    "span_ratios",
    "stress_at",
    "utilisation",
]


def solve(model: Model, *, progress: Progress | None = None, reuse: Reuse | None = None) -> Results:
    """Analyse every load case and combination. Raises ModelError, or a subclass, rather than answer wrongly.

    `progress` is called often with the name of a stage and the part of it that is done; it may raise to stop.
    """
    from .analysis import analyse

    with reporting_to(progress):
        return analyse(model, reuse or Reuse())


def mass(model: Model) -> float:
    """The members' mass in kg; NaN if any lacks an area or a unit weight."""
    return float(model.weights @ model.lengths) * model.units.newtons / GRAVITY
