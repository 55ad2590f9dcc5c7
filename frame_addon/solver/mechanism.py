"""Telling the user about a mechanism."""

import numpy as np

from ..model import FREEDOMS, Floats, MechanismError, Model, listed
from ..model.geometry import norm

MOVES = 1e-4  # of the largest movement
MOST_NODES = 12


def mechanism_error(model: Model, movement: Floats, cause: str = "") -> MechanismError:
    """Name the nodes and directions of a (nodes, 6) free `movement`, those that move most first."""
    size = abs(movement) * np.repeat([1, model.size], 3)
    ends = model.members.nodes
    reach = norm(model.nodes.xyz[ends[:, 1]] - model.nodes.xyz[ends[:, 0]]).min()
    slides = size[:, :3].max() > MOVES * reach * abs(movement[:, 3:]).max()
    amount = norm(size[:, :3] if slides else size[:, 3:])
    nodes = np.argsort(-np.round(amount / amount.max(), 6), kind="stable")
    nodes = nodes[amount[nodes] > MOVES * amount.max()]
    moves = size > MOVES * amount.max()
    places = [f"'{model.nodes.name[n]}' ({', '.join(np.array(FREEDOMS)[moves[n]])})" for n in nodes[:MOST_NODES]]
    rest = f" and {len(nodes) - MOST_NODES} more" if len(nodes) > MOST_NODES else ""
    message = (
        f"The structure is a mechanism: nothing resists the movement of node{'s' * (len(nodes) > 1)} "
        f"{', '.join(places)}{rest}. {cause or _advice(model, size, slides)}"
    )
    return MechanismError(message, nodes=nodes, movement=movement / amount.max())


def _advice(model: Model, size: Floats, slides: bool) -> str:
    supports = model.supports
    if not (supports.fixed.any() or supports.springs.any()):
        return "It has no supports: add some."
    stray = np.setdiff1d(np.flatnonzero(size.max(axis=1) > MOVES * size.max()), model.members.nodes)
    if len(stray):
        return f"No member reaches {listed('node', model.nodes.name[stray])}: join or delete them."
    offset = 0 if slides else 3
    node, axis = np.unravel_index(size[:, offset : offset + 3].argmax(), (len(size), 3))
    hold = f"A support on {FREEDOMS[offset + axis]} at '{model.nodes.name[node]}' would stop this movement"
    if not slides:
        return f"Members spin about their own axes. {hold}; pin-ended members can be truss bars instead."
    flat = [np.ptp(axis) <= 1e-6 * model.size for axis in model.nodes.xyz.T]
    if model.type.startswith("space") and flat[axis]:
        return f"{hold}. A structure that is meant to stay in its plane needs a plane type."
    return f"{hold}, as might a brace or fewer hinges."
