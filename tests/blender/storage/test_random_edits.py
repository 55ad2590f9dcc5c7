"""Edits that should change nothing, in random order. The expected answer is the solver's for the unedited file."""

import bmesh
import bpy
import numpy as np
import pytest
from scipy.spatial import KDTree

import random_frames
from driving import load, select, solved
from frame_addon.blender.storage import records

mesh_ops, object_ops = bpy.ops.mesh, bpy.ops.object


def mesh():
    return bpy.context.active_object.data


def in_edit_mode(operator, **arguments):
    object_ops.mode_set(mode="EDIT")
    operator(**arguments)
    object_ops.mode_set(mode="OBJECT")


def subdivide(rng, corners, folder):
    select(edges=rng.choice(len(mesh().edges), 3, replace=False).tolist())
    in_edit_mode(mesh_ops.subdivide, number_cuts=int(rng.integers(1, 4)))


def split_off_centre(rng, corners, folder):
    editable = bmesh.new()
    editable.from_mesh(mesh())
    edge = list(editable.edges)[rng.integers(len(editable.edges))]
    bmesh.utils.edge_split(edge, edge.verts[int(rng.integers(2))], rng.uniform(0.2, 0.8))
    editable.to_mesh(mesh())
    editable.free()


def dissolve(rng, corners, folder):
    cuts = np.flatnonzero(corners.query([vertex.co for vertex in mesh().vertices])[0] > 1e-4)
    select(cuts[rng.random(len(cuts)) < 0.6].tolist())
    in_edit_mode(mesh_ops.dissolve_verts)


def sort(rng, corners, folder):
    select(range(len(mesh().vertices)))
    in_edit_mode(mesh_ops.sort_elements, type="RANDOMIZE", elements={"VERT", "EDGE"}, seed=int(rng.integers(99)))


def settle(rng, corners, folder):
    bpy.ops.frame.list_add(kind="MATERIALS")


def separate_and_join(rng, corners, folder):
    select(edges=rng.choice(len(mesh().edges), 3, replace=False).tolist())
    in_edit_mode(mesh_ops.separate)
    if rng.random() < 0.5:
        settle(rng, corners, folder)
    object_ops.join()
    select(range(len(mesh().vertices)))
    in_edit_mode(mesh_ops.remove_doubles)


def extrude_and_delete(rng, corners, folder):
    select([int(rng.integers(len(mesh().vertices)))])
    in_edit_mode(mesh_ops.extrude_vertices_move, TRANSFORM_OT_translate={"value": (0, 0, 20)})
    in_edit_mode(mesh_ops.delete, type="VERT")


def duplicate_and_delete(rng, corners, folder):
    count = len(mesh().vertices)
    select(range(count))
    in_edit_mode(mesh_ops.duplicate_move, TRANSFORM_OT_translate={"value": (0, 0, 50)})
    select(range(count, 2 * count))
    in_edit_mode(mesh_ops.delete, type="VERT")


def reopen(rng, corners, folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "frame.blend"))
    records.forget()
    bpy.ops.wm.open_mainfile(filepath=str(folder / "frame.blend"))


def modifier(rng, corners, folder):
    if not bpy.context.active_object.modifiers:
        bpy.context.active_object.modifiers.new("Cut", "SUBSURF").subdivision_type = "SIMPLE"


EDITS = subdivide, subdivide, split_off_centre, dissolve, dissolve, sort, settle, separate_and_join
EDITS += extrude_and_delete, duplicate_and_delete, reopen, modifier


def frame_without_parallel_members(seed):
    document = random_frames.random_frame(seed)
    first = {frozenset(member["nodes"]): name for name, member in reversed(document["members"].items())}
    document["members"] = {name: member for name, member in document["members"].items() if name in first.values()}
    for case in document["load_cases"].values():
        for kind in {"distributed", "point", "thermal", "strain"} & set(case):
            case[kind] = [entry for entry in case[kind] if entry["member"] in document["members"]]
    return document


@pytest.mark.parametrize("seed", range(20))
def test_answer_survives_random_edits(seed, tmp_path):
    document, rng = frame_without_parallel_members(seed), np.random.default_rng(seed)
    expected = random_frames.solved(document)
    corners = KDTree(expected.model.nodes.xyz)
    load(document)
    done = [EDITS[index] for index in rng.integers(len(EDITS), size=8)]
    for edit in done:
        edit(rng, corners, tmp_path)
    results = solved()
    rows = KDTree(results.model.nodes.xyz).query(corners.data)[1]
    story = [edit.__name__ for edit in done]
    for name, case in expected.items():
        for key in "displacements", "reactions":
            wanted, found = getattr(case, key), getattr(results[name], key)[rows]
            error = float(abs(found - wanted).max() / abs(wanted).max())
            assert error < 2e-4, story
    assert len(results.model.supports) == len(expected.model.supports), story
    assert results.model.nodes.name[rows].tolist() == expected.model.nodes.name.tolist(), story
