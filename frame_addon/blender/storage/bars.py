"""A truss bar that was subdivided is still one bar, as long as nothing is attached at the cut."""

from dataclasses import replace

import numpy as np

from ...model import Bools, Ints, Model
from ...model.combine import reindexed, renumbering
from ...model.geometry import VERTICAL, norm
from ...model.recut import run_together
from .chains import follow, link


def _links(model: Model, cuts: Bools) -> Ints:
    members, xyz = model.members, model.nodes.xyz
    bare = cuts & (np.bincount(members.nodes.ravel(), minlength=len(cuts)) == 2)
    bare[np.concatenate([model.supports.node, model.loads.nodal.node])] = False
    rigid = np.isinf(members.end_springs.reshape(-1, 2, 6)[:, :, :3]).all(axis=2)
    previous = link(members.nodes, np.zeros(len(members), int), bare[members.nodes] & rigid & model.is_bar[:, None])
    later = np.flatnonzero(previous >= 0)
    a, b = members.take(previous[later]), members.take(later)
    into, onward = (xyz[piece.nodes[:, 1]] - xyz[piece.nodes[:, 0]] for piece in (a, b))
    kink = VERTICAL * norm(into) * norm(onward) + 5e-7 * norm(xyz[b.nodes[:, 0]]) * norm(into + onward)
    straight = (norm(np.cross(into, onward)) <= kink) & ((into * onward).sum(axis=1) > 0)
    alike = (a.section == b.section) & (a.material == b.material) & (a.kind == b.kind)
    previous[later[~(straight & alike)]] = -1
    return previous


def rejoin_bars(model: Model, cuts: Bools) -> tuple[Model, Ints, Ints]:
    """The model with such bars made whole, and the new row of each old node (or -1) and member."""
    node, member = np.arange(len(model.nodes)), np.arange(len(model.members))
    if not (cuts.any() and model.is_bar.any() and ((previous := _links(model, cuts)) >= 0).any()):
        return model, node, member
    chains = follow(previous, np.ones(len(member)))
    leaders, member = np.unique(chains.head, return_inverse=True)
    order = np.lexsort((chains.before, member))
    members, loads = run_together(model, member[order], order, np.zeros(len(order), bool), leaders)
    node = renumbering(~np.isin(node, model.members.nodes[previous >= 0, 0]))
    loads = replace(loads, nodal=model.loads.nodal, settlements=model.loads.settlements, area=model.loads.area)
    whole = replace(
        model,
        nodes=model.nodes.take(node >= 0),
        members=replace(members, nodes=node[members.nodes]),
        supports=reindexed(model.supports, node=node),
        panels=tuple(node[panel][node[panel] >= 0] for panel in model.panels),
        loads=loads.map(lambda table: reindexed(table, node=node)),
    )
    return whole, node, member
