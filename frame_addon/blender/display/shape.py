"""One case's movement and values at stations along the members. NumPy only; lengths are in the model's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import Floats, Ints, Model
from ...model.geometry import local_axes, norm
from ...solver import QUANTITIES, CaseResult, Diagrams, polynomials
from .outlines import BOX
from .quantities import COLOR_BY, Quantity, column, noise, value_range

# Up to so many members: (intervals along a member, detail of the outlines). Even, so that midspan is a station.
DETAIL = {60: (32, 2), 250: (16, 1), 700: (8, 1), 3000: (6, 0), 40_000: (4, BOX), np.inf: (2, BOX)}
DRAWN_MOVEMENT = 0.05  # of the model's size
DRAWN_ROTATION = 0.25  # radians


@dataclass(frozen=True, eq=False)
class Field:
    """A quantity at the stations, and its range. It is `negligible` when it is nothing but rounding."""

    values: Floats
    low: float
    high: float
    negligible: bool

    @property
    def limit(self) -> float:
        """The end of the colour scale."""
        return 0.0 if self.negligible else max(-self.low, self.high)


class Shape:
    """Stations in order of member and position, with two at each jump. No `case` is the structure at rest."""

    def __init__(self, model: Model, case: CaseResult | None) -> None:
        self.model, self.case = model, case
        self.origins, ends = model.nodes.xyz[model.members.nodes.T]
        self.chords = ends - self.origins
        self.lengths, self.axes = norm(self.chords), local_axes(self.chords, model.members.roll)
        self.diagrams = diagrams = case.diagrams if case else _at_rest(len(model.members))
        intervals, self.detail = next(detail for most, detail in DETAIL.items() if len(model.members) <= most)
        extent = diagrams.end - diagrams.start
        self.segment, self.t = _stations(extent, intervals)
        self.member, self.extent = diagrams.member[self.segment], extent[self.segment]
        self.position = diagrams.start[self.segment] + self.t * self.extent

    @property
    def centres(self) -> Floats:
        """(stations, 3) on the undeformed members."""
        return self.origins.take(self.member, 0) + self.position[:, None] * self.chords.take(self.member, 0)

    @cached_property
    def movement(self) -> tuple[Floats, Floats]:
        """(stations, 3) global displacements, and the rotations of the sections."""
        curves = [column(self.diagrams, name, self.segment) for name in ("ux", "uy", "uz")]
        displacement = np.column_stack([polynomials.evaluate(curve, self.t) for curve in curves])
        slope = np.column_stack([polynomials.evaluate(polynomials.derivative(curve), self.t) for curve in curves])
        slope /= (self.extent * self.lengths[self.member])[:, None]
        twist = polynomials.evaluate(column(self.diagrams, "twist", self.segment), self.t)
        along = self.axes[:, 0].take(self.member, 0)
        return displacement, np.cross(along, slope) + twist[:, None] * along

    @cached_property
    def floors(self) -> dict[str, float]:
        return noise(self.model, self.case, self.lengths) if self.case else {}

    def field(self, quantity: Quantity) -> Field:
        low, high = value_range(quantity, self.diagrams)
        negligible = max(-low, high) <= self.floors.get(quantity.unit_pattern, 0.0)
        return Field(quantity.on(self.diagrams, self.segment, self.t), low, high, bool(negligible))

    def automatic_scale(self) -> float:
        """The exaggeration, to two figures, that makes the movement plain without tying members in knots."""
        moved, turned = (float(norm(vectors).max()) for vectors in self.movement)
        size = self.model.size
        if max(moved, turned * self.lengths.min()) <= self.floors.get(COLOR_BY["DISPLACEMENT"].unit_pattern, 0.0):
            return 1.0
        return float(f"{1 / max(moved / (DRAWN_MOVEMENT * size), turned / DRAWN_ROTATION):.2g}")


def _stations(extent: Floats, intervals: int) -> tuple[Ints, Floats]:
    """Each station's segment and its fraction of it. A segment too short to see has none."""
    counts = np.where(extent > 1e-9, 2 * np.ceil(extent * intervals / 2).astype(np.int64) + 1, 0)
    segment = np.repeat(np.arange(len(extent)), counts)
    return segment, (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / (counts[segment] - 1)


def _at_rest(members: int) -> Diagrams:
    return Diagrams(np.arange(members), np.zeros(members), np.ones(members), np.zeros((2, len(QUANTITIES), members)))
