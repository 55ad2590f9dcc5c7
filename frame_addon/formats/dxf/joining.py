"""From loose lines to nodes and members."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ...model import Floats, Ints, ModelError, listed
from ...model.drawing import Survey, groups, pair_codes
from ...model.geometry import norm

ROUNDING = 1e-11  # of the largest coordinate: ends this close are one point, whatever the tolerance
NEAR_MISS = 0.01  # of a node's shortest member: another node this near was probably meant to be the same
MOST_NEIGHBOURS = 100  # different ends within the tolerance of one


def join(
    ends: Floats, layers: NDArray[np.object_], tolerance: float, unit: str, warnings: list[str]
) -> tuple[Floats, Ints, Ints]:
    """The nodes' positions, each member's two nodes, and the one of the (lines, 2, 3) `ends` that it comes from."""

    def report(what: str, lines: Ints, places: Floats) -> None:
        if len(lines):
            place = ", ".join(f"{value + 0:.8g}" for value in places[0].round(6))
            where = f"on {listed('layer', layers[lines])}, {'first ' * (len(lines) > 1)}at ({place})"
            warnings.append(what.format(f"{len(lines):,}", s="s" * (len(lines) > 1)) + f", {where}.")

    points = ends.reshape(-1, 3)
    rounding = ROUNDING * float(abs(points).max())
    tolerance, within = max(tolerance, rounding), f"the tolerance of {tolerance:g} {unit}"
    node = _first_near(points, tolerance, within)
    gaps = norm(points - points[node])
    pairs = node.reshape(-1, 2)
    short = pairs[:, 0] == pairs[:, 1]
    if short.all():
        raise ModelError(f"Every line has zero length within {within}. Check the units and the tolerance.")
    moved = np.flatnonzero((gaps > rounding) & np.repeat(~short, 2))
    report(f"Joined {{}} end{{s}} across a gap of up to {_widest(gaps[moved])} {unit}", moved // 2, points[moved])
    report(f"Left out: {{}} line{{s}} of zero length within {within}", np.flatnonzero(short), ends[short, 0])

    source = np.flatnonzero(~short)
    used, pairs = np.unique(pairs[source], return_inverse=True)
    xyz, pairs = points[used], pairs.reshape(-1, 2)
    whole, repeats = _once(pairs, len(xyz))
    doubled, at = source[repeats], pairs[repeats, 0]
    pairs, source = pairs[whole], source[whole]

    node, edge = Survey(xyz, pairs, tolerance).unjoined
    report("Split {} line{s} at the end of another line, to join them", source[np.unique(edge)], xyz[node])
    pairs, parent = _split(xyz, pairs, node, edge)
    kept, repeats = _once(pairs, len(xyz))
    doubled, at = np.append(doubled, source[parent[repeats]]), np.append(at, pairs[repeats, 0])
    report("Left out: {} duplicate{s} of all or part of an earlier line, whose layer counts", doubled, xyz[at])
    pairs, source = pairs[kept], source[parent[kept]]

    end, gaps = _near_misses(xyz, pairs)
    missed = f"Not joined: {{}} end{{s}} up to {_widest(gaps)} {unit} from another, which is beyond {within}"
    report(missed, source[end // 2], xyz[pairs.ravel()[end]])
    return xyz, pairs, source


def _widest(gaps: Floats) -> str:
    return f"{float(f'{gaps.max(initial=0):.3g}'):g}"


def _near_misses(xyz: Floats, pairs: Ints) -> tuple[Ints, Floats]:
    """For each node that nearly meets another, a place in the flattened `pairs` that holds it, and the gap."""
    shortest = np.full(len(xyz), np.inf)
    np.minimum.at(shortest, pairs.ravel(), np.repeat(norm(xyz[pairs[:, 1]] - xyz[pairs[:, 0]]), 2))
    node, end = np.unique(pairs, return_index=True)
    gaps = cKDTree(xyz[node]).query(xyz[node], [2])[0][:, 0]
    near = gaps < NEAR_MISS * shortest[node]
    return end[near], gaps[near]


def _first_near(points: Floats, tolerance: float, within: str) -> Ints:
    """For each point, the first of those that steps within the tolerance lead to."""
    _, first, same = np.unique((points + 0.0).view("V24").ravel(), return_index=True, return_inverse=True)
    tree = cKDTree(points[first])
    crowd = tree.query(tree.data, [MOST_NEIGHBOURS + 1], distance_upper_bound=tolerance)[0]
    if np.isfinite(crowd).any():
        raise ModelError(f"Over {MOST_NEIGHBOURS} different ends lie within {within} of one. Use a smaller tolerance.")
    near = tree.query_pairs(tolerance * (1 + 1e-9), output_type="ndarray")
    return groups(len(points), first[near])[first[same]]


def _once(pairs: Ints, count: int) -> tuple[Ints, Ints]:
    """The rows that join two nodes for the first time, and the other rows."""
    first = np.sort(np.unique(pair_codes(pairs, count), return_index=True)[1])
    return first, np.delete(np.arange(len(pairs)), first)


def _split(xyz: Floats, pairs: Ints, node: Ints, edge: Ints) -> tuple[Ints, Ints]:
    """The pieces between the nodes that lie on each edge, in order along it, and the edge of each piece."""
    rows = np.arange(len(pairs))
    reach = np.concatenate([np.zeros(len(rows)), norm(xyz[node] - xyz[pairs[edge, 0]]), np.full(len(rows), np.inf)])
    node, edge = np.concatenate([pairs[:, 0], node, pairs[:, 1]]), np.concatenate([rows, edge, rows])
    order = np.lexsort((reach, edge))
    node, edge = node[order], edge[order]
    inside = edge[1:] == edge[:-1]
    return np.column_stack([node[:-1], node[1:]])[inside], edge[1:][inside]
