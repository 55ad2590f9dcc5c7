"""Edges that follow one another in chains."""

from dataclasses import dataclass

import numpy as np

from .table import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Chains:
    """For each edge: the first and the last edge of its chain, the length before it, and the chain's length."""

    head: Ints
    tail: Ints
    before: Floats
    total: Floats

    def sum(self, values: Floats | Bools) -> Floats:
        """For each edge, the sum over its chain."""
        return np.bincount(self.head, values, len(values))[self.head].astype(float)


def follow(previous: Ints, length: Floats) -> Chains:
    """Chains from each edge's previous one, or -1. In a closed ring, `previous[head]` is not -1."""
    count, linked = len(previous), previous >= 0
    head, before = np.where(linked, previous, np.arange(count)), np.where(linked, length[previous], 0)
    for _ in range(count.bit_length()):
        if not (previous[head] >= 0).any():
            break
        before, head = before + before[head], head[head]
    last = np.ones(count, bool)
    last[previous[linked]] = False
    tail = np.arange(count)
    tail[head[last]] = np.flatnonzero(last)
    return Chains(head, tail[head], before, np.bincount(head, length, count)[head].astype(float))


def families(pairs: Ints, count: int) -> Ints:
    """A label for each of `count` items, the same for those that the (rows, 2) `pairs` connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    return connected_components(coo_array((np.ones(len(pairs)), tuple(pairs.T)), (count, count)), False)[1]


def trace(ends: Ints, group: Ints, open_ends: Bools, length: Floats) -> tuple[Chains, Bools]:
    """Chains through the vertices where just two `open_ends` of one group meet, whichever way the edges run.

    Also returns which edges run against their chain. A closed ring is opened at its lowest vertex.
    """
    count, tips = len(ends), np.flatnonzero(open_ends)  # tip 2e is the start of edge e, and 2e + 1 its end
    if not len(tips):
        return follow(np.full(count, -1), length), np.zeros(count, bool)
    places = group[tips // 2] * (ends.max() + 1) + ends.ravel()[tips]
    order = np.argsort(places, kind="stable")
    _, first, meeting = np.unique(places[order], return_index=True, return_counts=True)
    joints = tips[order[first[meeting == 2, None] + (0, 1)]]

    def both_ways(joints: Ints) -> tuple[Ints, Chains]:
        """Chains of half-edges, each of which starts at the tip that it is numbered by."""
        previous = np.full(2 * count, -1)
        previous[joints] = joints[:, ::-1] ^ 1
        return previous, follow(previous, np.repeat(length, 2))

    previous, chains = both_ways(joints)
    if len(in_ring := np.flatnonzero(previous[chains.head[joints[:, 0]]] >= 0)):
        ring = families(joints // 2, count)[joints[in_ring, 0] // 2]
        order = np.lexsort((ends.ravel()[joints[in_ring, 0]], ring))
        _, chains = both_ways(np.delete(joints, in_ring[order[np.diff(ring[order], prepend=-1) > 0]], axis=0))
    against = chains.head[1::2] < chains.head[::2]
    way = 2 * np.arange(count) + against
    return Chains(chains.head[way] // 2, chains.tail[way] // 2, chains.before[way], chains.total[way]), against


def turned(chains: Chains, length: Floats, which: Bools) -> Chains:
    """The chains with those of the flagged edges running the other way."""
    return Chains(
        np.where(which, chains.tail, chains.head),
        np.where(which, chains.head, chains.tail),
        np.where(which, np.maximum(chains.total - chains.before - length, 0), chains.before),
        chains.total,
    )
