"""Cholesky factors by dense fronts.

Matrices here are lower triangles in C order, which BLAS sees as upper triangles in Fortran order.
"""

from contextlib import nullcontext

import numpy as np
from scipy.linalg.blas import dgemm, dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from ...model import Floats, Ints
from ..progress import report
from .fronts import Fronts
from .matrix import NotPositiveError
from .threads import blas_threads

THREADED = 3e7  # operations in a front, from which more threads pay
LONG_RUN = 20  # rows; shorter runs are gathered by index instead of sliced

Run = list[int]  # its first row, that row's place in the parent, and its length


class Multifrontal:
    """All that depends only on the pattern, for blocks of `block` freedoms at the (`later`, `earlier`) nodes."""

    def __init__(self, fronts: Fronts, earlier: Ints, later: Ints, block: int) -> None:
        p, r = fronts.pivots * block, np.diff(fronts.first_row) * block
        offsets = np.concatenate([[0], np.cumsum(p * (p + r))])
        work = p * (p * p / 3 + 1.0 * r * (p + r))
        self.block, self.entries, self.operations = block, int(offsets[-1]), float(work.sum())
        stacked, self.stack = _stack_places(fronts.parent.tolist(), (r * r).tolist())
        self.bytes = 8 * (self.entries + self.stack)
        columns = fronts.start * block, p, r, offsets[:-1], stacked, fronts.parent, work
        self.fronts = list(zip(*(column.tolist() for column in columns), strict=True))
        rows = (fronts.rows[:, None] * block + np.arange(block)).ravel()
        self.rows = np.split(rows, fronts.first_row[1:-1] * block)
        first_run, runs = fronts.runs()
        bounds, listed = first_run.tolist(), (runs * block).tolist()
        self.runs: list[list[Run]] = [listed[a:b] for a, b in zip(bounds, bounds[1:], strict=False)]

        def slots(row: Ints, column: Ints) -> Ints:
            """(blocks, block) where each row of a block goes in the storage, counted in rows of a block."""
            front = fronts.front_of_node[column]
            width = fronts.pivots[front]
            corner = offsets[front] // block + fronts.place(front, row) * block * width + column - fronts.start[front]
            return corner[:, None] + width[:, None] * np.arange(block)

        nodes = np.arange(len(fronts.front_of_node))
        self.diagonal_slots, self.off_slots = slots(nodes, nodes), slots(later, earlier)

    def factorise(self, diagonal: Floats, off: Floats) -> "FrontFactors":
        # Touching fresh memory is slow. Two large arrays, from `empty` rather than `zeros`, get huge pages.
        storage, stack = np.full(self.entries, 0.0), np.empty(self.stack)
        by_rows = storage.reshape(-1, self.block)
        by_rows[self.diagonal_slots], by_rows[self.off_slots] = diagonal, off
        waiting: dict[int, list[tuple[Floats, list[Run]]]] = {}
        panels, done = [], 0.0
        for front, (start, p, r, offset, stacked, parent, work) in enumerate(self.fronts):
            panel = storage[offset : offset + p * (p + r)].reshape(p + r, p)
            update = stack[stacked : stacked + r * r].reshape(r, r)
            update.fill(0)
            for child in waiting.pop(front, ()):
                _extend_add(panel, update, *child)
            corner, side = panel[:p].T, panel[p:].T
            with blas_threads(every=True) if work > THREADED else nullcontext():
                if dpotrf(corner, 0, 0, 1)[1]:
                    raise NotPositiveError
                if r:
                    dtrsm(1.0, corner, side, 0, 0, 1, 0, 1)
                    dsyrk(-1.0, side, 1.0, update.T, 1, 0, 1)
                    waiting.setdefault(parent, []).append((update, self.runs[front]))
            panels.append((start, start + p, corner, side, self.rows[front]))
            report("Factorising", (done := done + work) / self.operations)
        return FrontFactors(panels)


def _stack_places(parents: list[int], sizes: list[int]) -> tuple[Ints, int]:
    """Where each front's update lies in a workspace until its parent takes it, and the size of that workspace.

    Updates are stacked from both ends, a child's on the other end from its parent's.
    """
    end, taken, places, most = [0] * len(parents), [False] * len(parents), [], 0
    children: dict[int, list[int]] = {}
    for front, parent in reversed(list(enumerate(parents))):
        end[front] = 1 - end[parent]
        children.setdefault(parent, []).append(front)
    stacks: tuple[list[int], list[int]] = [], []
    heights = [0, 0]
    for front, size in enumerate(sizes):
        stacks[end[front]].append(front)
        heights[end[front]] += size
        places.append(-heights[1] if end[front] else heights[0] - size)
        most = max(most, sum(heights))
        for child in children.get(front, ()):
            taken[child] = True
        while (other := stacks[1 - end[front]]) and taken[other[-1]]:
            heights[1 - end[front]] -= sizes[other.pop()]
    return np.array(places) + most * np.array(end), most


def _extend_add(panel: Floats, update: Floats, child: Floats, runs: list[Run]) -> None:
    """Add a child's update to its parent's pivot columns and update."""
    p = panel.shape[1]
    places = None
    if len(runs) > 6 and len(child) < LONG_RUN * len(runs):
        first, there, length = np.array(runs).T
        places = np.repeat(there - first, length) + np.arange(len(child))
    for index, (column, there_column, width) in enumerate(runs):
        shift = p if there_column >= p else 0
        target = (update if shift else panel)[:, there_column - shift : there_column - shift + width]
        source = child[:, column : column + width]
        if places is None:
            for row, there_row, height in runs[index:]:
                piece = target[there_row - shift : there_row - shift + height]
                piece += source[row : row + height]
        else:
            target[places[column:] - shift] += source[column:]


class FrontFactors:
    def __init__(self, panels: list[tuple[int, int, Floats, Floats, Ints]]) -> None:
        self.panels = panels

    def solve(self, x: Floats) -> Floats:
        """Overwrites the C-ordered (freedoms, columns) loads with their solution."""
        for start, stop, corner, side, rows in self.panels:
            own = dtrsm(1.0, corner, x[start:stop].T, 1, 0, 0, 0, 1)
            if len(rows):
                x[rows] = dgemm(-1.0, own, side, 1.0, x.take(rows, 0).T, 0, 0, 1).T
        for start, stop, corner, side, rows in reversed(self.panels):
            own = x[start:stop].T
            if len(rows):
                dgemm(-1.0, x.take(rows, 0).T, side, 1.0, own, 0, 1, 1)
            dtrsm(1.0, corner, own, 1, 0, 1, 0, 1)
        return x
