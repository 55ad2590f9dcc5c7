"""Which recorded nodes each vertex inherits supports and loads from."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model import Bools, Ints, Model, Supports
from ...model.table import matches
from .chains import Chains, Lineage, same_length
from .meshes import MeshArrays


def extruded(mesh: MeshArrays, source: Model, node: Ints, member: Ints) -> Bools:
    """The vertices that Extrude copied. It joins each to its original with a new edge, and they share a key."""
    ends = node[mesh.edges]
    first, second = mesh.edges[(member < 0) & (ends[:, 0] >= 0) & (ends[:, 0] == ends[:, 1])].T
    copies = np.zeros(len(node), bool)
    if not len(first):
        return copies
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    _, family = connected_components(coo_array((np.ones(len(first)), (first, second)), (len(node),) * 2), False)
    has_member = np.zeros(len(node), bool)
    has_member[mesh.edges[member >= 0]] = True
    moved = (source.nodes.xyz[node].astype(np.float32) != mesh.positions).any(axis=1)
    order = np.lexsort((moved, ~has_member, family))
    copies[order[1:]] = family[order[1:]] == family[order[:-1]]
    return copies


def merged(source: Model, lineage: Lineage, chains: Chains) -> tuple[Ints, Ints]:
    """Vertices, and the nodes that were merged into them: their members end there, though their keys are gone."""
    rows = np.arange(len(lineage.member))
    outer = np.stack([chains.head == rows, chains.tail == rows], axis=1) & np.isnan(lineage.fraction)
    edge, side = np.nonzero(outer & (lineage.found != lineage.expected))
    pairs = np.stack([lineage.ends[edge, side], lineage.expected[edge, side]], axis=1)
    pairs, which, arrivals = np.unique(pairs, axis=0, return_inverse=True, return_counts=True)
    # A member also ends somewhere new when its node is dissolved, but then it is longer, and comes alone.
    unmoved = same_length(chains.total, lineage.recorded_length)[edge] | (lineage.found[edge, side] < 0)
    degree = np.bincount(source.members.nodes.ravel(), minlength=len(source.nodes))
    sure = (np.bincount(which.ravel(), unmoved, len(pairs)) > 0) | (arrivals >= degree[pairs[:, 1]])
    return pairs[sure, 0], pairs[sure, 1]


def inherited(table: Any, vertex: Ints, node: Ints) -> Any:
    """The rows of each `node`, moved to its `vertex`. A row that two nodes bring to one vertex counts once."""
    pair, row = matches(node, table.node)
    moved = replace(table.take(row), node=vertex[pair])
    if not len(moved) or np.bincount(vertex).max() == 1:
        return moved
    values = np.hstack([column.reshape(len(moved), -1) for column in moved.columns().values()])
    _, first, which = np.unique(values, axis=0, return_index=True, return_inverse=True)
    return moved.take(pair == pair[first][which.ravel()])


def one_support_each(supports: Supports) -> tuple[Supports, Ints]:
    """The first support of each vertex, and the vertices that had others."""
    vertices, first, repeats = np.unique(supports.node, return_index=True, return_counts=True)
    return supports.take(np.sort(first)), vertices[repeats > 1]
