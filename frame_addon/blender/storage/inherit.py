"""From a mesh and the records that its keys name, to the draft that the mesh now stands for."""

from dataclasses import dataclass, replace

import numpy as np

from ...model import Bools, Floats, Ints, Members, Model, Nodes, listed
from ...model.combine import join_models
from ...model.names import unique_names
from ...model.recut import Parts, recut_loads
from ...model.table import matches
from . import vertices
from .chains import Lineage
from .dissolved import restore_dissolved
from .draft import Draft
from .keys import make_keys, rows_of
from .meshes import MeshArrays


@dataclass(frozen=True, eq=False)
class Sources:
    """The records as one model, and its row for each vertex (`node`), edge (`member`) and face (`panel`), or -1."""

    model: Model
    node_keys: Floats
    cuts: Bools
    node: Ints
    member: Ints
    panel: Ints
    notes: list[str]


def _sources(mesh: MeshArrays, records: dict[int, Draft]) -> Sources:
    model: Model | None = None
    keys = mesh.vertex_keys, mesh.edge_keys, mesh.face_keys
    rows, offsets = [np.full(len(domain), -1) for domain in keys], np.zeros(3, int)
    node_keys, cuts, notes = [], [], []
    for token, record in records.items():
        counts = len(record.model.nodes), len(record.model.members), len(record.model.panels)
        found = [rows_of(domain, token, count) for domain, count in zip(keys, counts, strict=True)]
        if model and not any((row >= 0).any() for row in found):
            continue
        for whole, row, offset in zip(rows, found, offsets, strict=True):
            whole[row >= 0] = offset + row[row >= 0]
        offsets += counts
        model, more = join_models(model, record.model) if model else (record.model, [])
        node_keys.append(make_keys(token, counts[0]))
        cuts.append(record.cuts)
        notes += more
    assert model
    return Sources(model, np.concatenate(node_keys), np.concatenate(cuts), rows[0], rows[1], rows[2], notes)


def significant(values: Floats, digits: int) -> Floats:
    """The values rounded to that many significant digits."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(abs(values))), 0, 22)
    return np.round(values * scale) / scale


def _positions(mesh: MeshArrays, sources: Sources) -> Floats:
    """Double-precision coordinates: as recorded if they have not moved, or else as they were probably typed."""
    positions = mesh.positions.copy()
    known = np.flatnonzero(sources.node >= 0)
    for rows, finer in (
        (slice(None), significant(mesh.positions, 6)),
        (known, sources.model.nodes.xyz[sources.node[known]]),
    ):
        positions[rows] = np.where(finer.astype(np.float32) == mesh.positions[rows], finer, positions[rows])
    return positions


def _members(mesh: MeshArrays, source: Model, first: Draft, parts: Parts) -> Members:
    members = Members.of(len(mesh.edges), section=first.active_section, material=first.active_material)
    pieces = source.members.take(parts.source)
    pieces.end_springs[parts.taken[:, 0] > 0, :6] = np.inf
    pieces.end_springs[parts.taken[:, 1] < 1, 6:] = np.inf
    members = members.put(parts.target, **pieces.columns())
    order = np.arange(len(members))
    order[parts.target] = parts.target[np.argsort(parts.taken[:, 0], kind="stable")]  # a first piece keeps the name
    members.name[order] = unique_names(members.name[order])
    return replace(members, nodes=mesh.edges)


def inherit(mesh: MeshArrays, records: dict[int, Draft]) -> Draft:
    """`records` maps tokens to records; the first gives the units, the type, and the section of new edges."""
    sources, first = _sources(mesh, records), next(iter(records.values()))
    source, node, member, notes = sources.model, sources.node, sources.member, sources.notes
    edges = np.flatnonzero(member >= 0)
    lineage = Lineage.of(mesh, source, sources.node_keys, node, member)
    if restored := restore_dissolved(source, lineage):
        source, member[edges] = restored
        lineage = Lineage.of(mesh, source, sources.node_keys, node, member)
    chains = lineage.chains()
    parts = Parts.of(len(edges), source=lineage.member, taken=lineage.stretches(chains), target=edges)

    copies = vertices.extruded(mesh, source, node, member)
    own = np.flatnonzero((node >= 0) & ~copies)
    heirs, ancestors = np.hstack([(own, node[own]), vertices.merged(source, lineage, chains)])
    names, cuts = np.full(len(node), "", object), np.zeros(len(node), bool)
    names[heirs[::-1]] = source.nodes.name[ancestors[::-1]]
    cuts[own] = sources.cuts[node[own]]
    cuts[lineage.ends[chains.head != np.arange(len(edges)), 0]] = True
    nodes = Nodes(unique_names(names), _positions(mesh, sources))

    supports, torn = vertices.one_support_each(vertices.inherited(source.supports, heirs, ancestors))
    if len(torn):
        notes.append(f"Different supports were merged at {listed('node', nodes.name[torn])}; only one of each is kept.")
    if len(bare := _bare_copies(source, node, lineage, copies)):
        notes.append(f"No support or load was copied to {listed('node', nodes.name[bare])}, taken to be extruded.")

    faces = np.flatnonzero(sources.panel >= 0)
    panel, row = matches(sources.panel[faces], source.loads.area.panel)
    loads = replace(
        recut_loads(source.loads, parts),
        nodal=vertices.inherited(source.loads.nodal, heirs, ancestors),
        settlements=vertices.inherited(source.loads.settlements, heirs, ancestors),
        area=replace(source.loads.area.take(row), panel=panel),
    )
    members = _members(mesh, source, first, parts)
    model = replace(source, nodes=nodes, members=members, supports=supports, loads=loads, panels=mesh.polygons(faces))
    lost = np.flatnonzero((member < 0) & mesh.edge_keys.any(axis=1))
    return replace(first, model=model, cuts=cuts, faces=faces, notes=tuple(notes), lost=lost)


def _bare_copies(source: Model, node: Ints, lineage: Lineage, copies: Bools) -> Ints:
    """Extruded vertices that came with copied edges, so that the user may expect their supports and loads too."""
    doubtful = np.flatnonzero(copies)
    doubtful = doubtful[np.isin(doubtful, lineage.ends)]
    return doubtful[np.isin(node[doubtful], np.concatenate([source.supports.node, source.loads.nodal.node]))]
