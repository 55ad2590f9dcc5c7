"""From what is selected in the user's own mesh to rows of the model that was solved."""

import numpy as np
from bpy.types import Mesh

from ...model import Floats, Ints
from ..storage import Evaluated, Selection
from ..storage.meshes import read_arrays


def _copies(made: Floats, own: Floats) -> Ints:
    """The rows of `made` that have one of these keys."""
    found, wanted = (np.round(keys[:, 1:]) @ (1, 1j) for keys in (made, own))
    return np.flatnonzero(np.isin(found, wanted))


def rows(mesh: Mesh, evaluated: Evaluated, selection: Selection) -> tuple[Ints, Ints]:
    """The nodes and the members. Behind a modifier, one vertex or edge may stand for many."""
    own, made, vertices, edges = read_arrays(mesh), evaluated.arrays, selection.vertices, selection.edges
    if not (np.array_equal(own.edges, made.edges) and len(own.positions) == len(made.positions)):
        vertices = _copies(made.vertex_keys, own.vertex_keys[vertices])
        edges = _copies(made.edge_keys, own.edge_keys[edges])
    nodes, members = np.unique(evaluated.node[vertices]), np.unique(evaluated.member[edges])
    return nodes[nodes >= 0], members[members >= 0]
