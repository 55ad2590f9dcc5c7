"""Which stretch of which recorded member each edge is.

Blender copies an edge's key to every piece of it and to every copy of it, and keeps their direction. Pieces
follow one another through blended vertices; copies that were merged end to end look much the same.
"""

from dataclasses import dataclass

import numpy as np

from ...model import Bools, Floats, Ints, Model
from ...model.geometry import norm
from .keys import blend_fraction
from .meshes import MeshArrays

SAME_LENGTH = 1e-4


@dataclass(frozen=True, eq=False)
class Chains:
    """For each edge: the first and the last edge of its chain, the length before it, and the chain's length."""

    head: Ints
    tail: Ints
    before: Floats
    total: Floats

    def any(self, flags: Bools) -> Bools:
        """For each edge, whether any edge of its chain is flagged."""
        return np.bincount(self.head, flags, len(flags))[self.head] > 0


def follow(previous: Ints, length: Floats) -> Chains:
    """Chains from each edge's previous one, or -1. In a closed ring, `previous[head]` is not -1."""
    count, linked = len(previous), previous >= 0
    head, before = np.where(linked, previous, np.arange(count)), np.where(linked, length[previous], 0)
    for _ in range(count.bit_length() if linked.any() else 0):
        before, head = before + before[head], head[head]
    last = np.ones(count, bool)
    last[previous[linked]] = False
    tail = np.arange(count)
    tail[head[last]] = np.flatnonzero(last)
    return Chains(head, tail[head], before, np.bincount(head, length, count)[head])


def link(edges: Ints, group: Ints, open_ends: Bools) -> Ints:
    """Each edge's previous one: where just one edge of its group enters, and just one leaves, an open end."""
    places = group[:, None] * (edges.max(initial=0) + 1) + edges
    lone = []
    for side in 0, 1:
        candidates = np.flatnonzero(open_ends[:, side])
        values, first, repeats = np.unique(places[candidates, side], return_index=True, return_counts=True)
        lone.append((values[repeats == 1], candidates[first[repeats == 1]]))
    _, leaving, entering = np.intersect1d(lone[0][0], lone[1][0], assume_unique=True, return_indices=True)
    previous = np.full(len(edges), -1)
    previous[lone[0][1][leaving]] = lone[1][1][entering]
    return previous


def same_length(a: Floats, b: Floats) -> Bools:
    return abs(a - b) <= SAME_LENGTH * b


@dataclass(frozen=True, eq=False)
class Lineage:
    """The edges that have a recorded member: their `ends` (vertices), and that `member`.

    `expected` is the member's two recorded nodes, and `found` those that the ends' keys name, or -1.
    `fraction` is the place on the member of an end that is a blend of its two nodes, or NaN.
    """

    ends: Ints
    member: Ints
    expected: Ints
    found: Ints
    fraction: Floats
    length: Floats
    recorded_length: Floats

    @classmethod
    def of(cls, mesh: MeshArrays, source: Model, node_keys: Floats, node: Ints, member: Ints) -> "Lineage":
        """`node` and `member` are the rows of `source` that the mesh's keys name, or -1."""
        ends, member = mesh.edges[member >= 0], member[member >= 0]
        expected, found = source.members.nodes[member], node[ends]
        fraction = np.full(ends.shape, np.nan)
        edge, side = np.nonzero(found < 0)
        between = node_keys[expected[edge, 0]], node_keys[expected[edge, 1]]
        fraction[edge, side] = blend_fraction(mesh.vertex_keys[ends[edge, side]], *between)
        length = norm(mesh.positions[ends[:, 1]] - mesh.positions[ends[:, 0]])
        recorded = norm(source.nodes.xyz[expected[:, 1]] - source.nodes.xyz[expected[:, 0]])
        # Welding two copies end to end blends their keys half and half, as a cut in the middle does.
        halfway = abs(fraction - 0.5) < 1e-4
        welded = halfway & (same_length(length, recorded) | halfway.all(axis=1))[:, None]
        fraction[np.isin(ends, ends[welded])] = np.nan
        return cls(ends, member, expected, found, fraction, length, recorded)

    def widest_links(self) -> Ints:
        """Links through every vertex that is not one of the member's own two nodes."""
        own = (self.found == self.expected) | (self.found == self.expected[:, ::-1])
        return link(self.ends, self.member, ~own)

    def chains(self) -> Chains:
        """Chains through cuts, and through other vertices where the pieces still add up to the one member."""
        previous = self.widest_links()
        widest = follow(previous, self.length)
        complete = (self.found[widest.head, 0] == self.expected[:, 0]) & (
            self.found[widest.tail, 1] == self.expected[:, 1]
        )
        shorter = widest.total < 1.5 * self.recorded_length
        one_member = same_length(widest.total, self.recorded_length) | (complete & shorter)
        at_cut = ~np.isnan(self.fraction[:, 0])
        kept = (one_member & (previous[widest.head] < 0)) | (at_cut & ~(self.fraction[:, 0] >= self.fraction[:, 1]))
        return widest if kept[previous >= 0].all() else follow(np.where(kept, previous, -1), self.length)

    def stretches(self, chains: Chains) -> Floats:
        """(edges, 2) fractions of the member, shared out by length. A chain that ends at a cut stops short."""
        first = np.nan_to_num(self.fraction[chains.head, 0], nan=0.0)
        last = np.nan_to_num(self.fraction[chains.tail, 1], nan=1.0)
        along = np.divide(chains.before, chains.total, out=np.zeros_like(first), where=chains.total > 0)
        start = first + (last - first) * along
        # Each piece ends exactly where the next starts, so that no point load falls between them.
        order = np.lexsort((chains.before, chains.head))
        end = np.empty_like(start)
        end[order] = np.roll(start[order], -1)
        return np.stack([start, np.where(chains.tail == np.arange(len(start)), last, end)], axis=1)
