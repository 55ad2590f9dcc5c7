"""Closed solids from a ring of vertices at each station. NumPy only."""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...model import Bools, Floats, Ints
from .outlines import outlines
from .shape import Shape


@dataclass(frozen=True, eq=False)
class Topology:
    """A mesh as Blender stores it: `face_starts` index the corners, and each corner has a vertex and an edge."""

    edges: Ints
    corner_vertices: Ints
    corner_edges: Ints
    face_starts: Ints
    flat_faces: Bools


class Sweep:
    """The vertices of a shape's members: ring after ring, in the order of its stations."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.outlines = outlines(shape.model, shape.lengths, shape.sides)
        self.section = shape.model.members.section[shape.member]
        self.corners = np.array([len(outline.points) for outline in self.outlines])
        self.ring_sizes = self.corners[self.section]
        self.smooth = np.array([outline.smooth for outline in self.outlines])[self.section]

    @property
    def key(self) -> str:
        """The same for two sweeps of the same topology."""
        parts = self.shape.member, self.shape.segment, self.ring_sizes, self.smooth
        return " ".join(f"{zlib.crc32(part.tobytes()):x}" for part in parts)

    def spread(self, values: NDArray, dtype: type = np.float32) -> NDArray:
        """From a row for each station to a row for each vertex."""
        return np.repeat(values.astype(dtype, copy=False), self.ring_sizes, axis=0)

    def offsets(self, scale: float) -> NDArray[np.float32]:
        """(vertices, 3) from the member's axis to each vertex, times `scale`."""
        shape, width = self.shape, self.corners.max()
        padded: Floats = np.zeros((len(self.outlines), width, 2))
        for row, outline in zip(padded, self.outlines, strict=True):
            row[: len(outline.points)] = outline.points * scale
        rings = (padded[shape.model.members.section] @ shape.axes[:, 1:]).astype(np.float32).take(shape.member, 0)
        if (self.ring_sizes == width).all():
            return rings.reshape(-1, 3)
        return rings.reshape(-1, 3).compress((np.arange(width) < self.ring_sizes[:, None]).ravel(), axis=0)

    def topology(self) -> Topology:
        """Quads between a member's rings, then a cap on its first ring and one on its last."""
        sizes, member = self.ring_sizes, self.shape.member
        first, last = np.diff(member, prepend=-1) != 0, np.diff(member, append=-1) != 0
        size, start = np.repeat(sizes, sizes), np.repeat(np.cumsum(sizes) - sizes, sizes)
        vertex = np.arange(len(size))
        around = start + (vertex - start + 1) % size  # edge i joins vertex i to the next one in its ring
        a = np.flatnonzero(np.repeat(~last, sizes))
        b, step = around[a], size[a]
        lengthwise = len(vertex) + np.arange(len(a))
        quads = np.column_stack([a, b, b + step, a + step])
        quad_edges = np.column_stack([a, lengthwise + b - a, a + step, lengthwise])
        opening, closing = (np.flatnonzero(np.repeat(ring, sizes)) for ring in (first, last))
        backwards = 2 * start[opening] + size[opening] - 1 - opening
        smooth = self.smooth & (np.diff(self.shape.segment, append=-1) == 0)  # the faces across a jump have no area
        face_sizes = np.concatenate([np.full(len(a), 4), sizes[first], sizes[last]])
        return Topology(
            edges=np.concatenate([np.column_stack([vertex, around]), np.column_stack([a, a + step])]),
            corner_vertices=np.concatenate([quads.ravel(), around[backwards], closing]),
            corner_edges=np.concatenate([quad_edges.ravel(), backwards, closing]),
            face_starts=np.cumsum(face_sizes) - face_sizes,
            flat_faces=np.concatenate([~np.repeat(smooth, sizes)[a], np.ones(2 * first.sum(), bool)]),
        )
