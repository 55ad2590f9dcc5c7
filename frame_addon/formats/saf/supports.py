"""Point supports, and the hinges at members' ends."""

import math
from dataclasses import dataclass

import numpy as np

from ...model import Floats, Supports
from .members import Frame, Run
from .rows import Book, Named, Row
from .schema import FREEDOMS, STIFFNESSES
from .settings import Axes

TWO_WAY = ("Rigid", "Free", "Flexible", "Non linear")
ONE_WAY = {"Compression only": 1, "Tension only": -1, "Flexible compression only": 1, "Flexible tension only": -1}


@dataclass(frozen=True)
class Seat:
    """Where a support is. One in a member's local axes has that `run`, and its `distance` along it."""

    row: Row
    node: int
    run: Run | None = None
    distance: float = 0.0

    def axes(self, local: Floats, axes: Axes) -> Floats:
        """Its x, y and z as rows, in our space."""
        return local[self.run.piece(self.distance)[0]] if self.run else axes.world.T


def _holds(row: Row, one_way: bool) -> tuple[Floats, Floats]:
    """Each freedom's stiffness, and the way in which it can push: 0 for both."""
    stiffness, way = np.zeros(6), np.zeros(6)
    for index, (freedom, column) in enumerate(zip(FREEDOMS, STIFFNESSES, strict=True)):
        kind = row.choice(freedom, (*TWO_WAY, *ONE_WAY) if one_way and index < 3 else TWO_WAY)
        if kind == "Non linear":
            row.sheet.book.note("Nonlinear supports and hinges, taken as linear with their stated stiffness", row.name)
        if kind.startswith(("Flexible", "Non")):
            stiffness[index] = row.size(column)
        elif kind != "Free":
            stiffness[index] = math.inf
        way[index] = ONE_WAY.get(kind, 0) if stiffness[index] else 0
    return stiffness, way


def read_hinges(book: Book, frame: Frame, count: int, axes: Axes) -> Floats:
    """(members, 12) end springs."""
    springs, seen = np.full((count, 2, 6), np.inf), dict[tuple[int, int], Row]()
    order = abs(axes.local).argmax(axis=1)
    for row in book.rows("RelConnectsStructuralMember"):
        run, position = frame.run_of(row, "Member", "hinges"), row.choice("Position", ("Begin", "End", "Both"))
        stiffness = _holds(row, one_way=False)[0].reshape(2, 3)[:, order].ravel()
        for end in {"Begin": (0,), "End": (1,), "Both": (0, 1)}.get(position, ()):
            if run is not None:
                place = run.first + end * (len(run.nodes) - 2), end
                if (other := seen.setdefault(place, row)) is not row and (springs[place] != stiffness).any():
                    row.fault("Position", f"that end of '{run.row.name}' has another hinge in row {other.line}")
                springs[place] = stiffness
    return springs.reshape(count, 12)


def find_seats(frame: Frame, supports: Named) -> list[Seat | None]:
    """Cuts the members that are supported between their nodes."""
    seats: list[Seat | None] = []
    for row in supports.rows:
        usual = "On beam" if row.has("Member") and not row.has("Node") else "In node"
        seats.append(None)
        if row.choice("Boundary condition", ("In node", "On beam"), usual) != "On beam":
            if (node := row.find("Node", frame.nodes)) is not None:
                seats[-1] = Seat(row, node)
        elif (run := frame.run_of(row, "Member", "supports")) and (distance := run.distance(row, "Position x")) >= 0:
            local = row.choice("Coordinate system", ("Global", "Local")) == "Local"
            seats[-1] = Seat(row, frame.cut(run, distance, row.name), run if local else None, distance)
    return seats


def read_supports(seats: list[Seat], local: Floats, axes: Axes) -> Supports:
    """Supports at one node add up."""
    found: dict[int, tuple[Floats, Floats, Floats]] = {}
    for seat in seats:
        own, (stiffness, way) = seat.axes(local, axes), _holds(seat.row, one_way=True)
        if seat.node in found:
            others, more, ways = found[seat.node]
            if not np.allclose(own, others) or ((stiffness > 0) & (more > 0) & (way != ways)).any():
                seat.row.fault("Name", "another support at this node has other axes, or acts another way. Merge them")
            stiffness, way = stiffness + more, np.sign(way + ways)
        found[seat.node] = own, stiffness, way
    if not found:
        return Supports.of()
    frames, stiffness, way = map(np.array, zip(*(_squared(*support) for support in found.values()), strict=True))
    fixed = np.isinf(stiffness)
    springs = np.where(fixed, 0, stiffness)
    return Supports.of(len(found), node=list(found), fixed=fixed, springs=springs, axes=frames, lift_off=way != 0)


def _squared(axes: Floats, stiffness: Floats, way: Floats) -> tuple[Floats, Floats, Floats]:
    """The same support in the global axes if it can be, and with each one-way axis pointing the way that it pushes."""
    order, signs = np.arange(3), np.ones(3)
    if abs(axes).max(axis=0).min() > 1 - 1e-14:
        axes = axes.round()
        order, signs = abs(axes).argmax(axis=0), axes.sum(axis=1)
    axes = axes * np.where(way[:3] != 0, way[:3], signs)[:, None]
    if np.linalg.det(axes[order]) < 0:
        if way[:3].all():
            order = order[[1, 0, 2]]
        else:
            axes[np.flatnonzero(way[:3] == 0)[0]] *= -1
    both = np.concatenate([order, order + 3])
    return axes[order] + 0.0, stiffness[both], way[both]
