"""A camera, a light and render settings that suit a result."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Quaternion, Vector

from ...model import Floats, Model, ModelError
from . import objects, storage

CAMERA, SUN, WORLD = "Frame Camera", "Frame Sun", "Frame World"
RESOLUTION = 1440, 900
MARGIN = 1.14
FACE_ON = {0: (90, 0, 90), 1: (90, 0, 0), 2: (0, 0, 0)}  # by the plane's normal; Euler angles in degrees
OBLIQUE = 66, 0, 32
LIGHT = Euler(np.radians((-35, -30, 0)).tolist()).to_quaternion()  # from above the camera's left shoulder


def stage(context: bpy.types.Context, structure: bpy.types.Object) -> None:
    """Leave a camera, a light and render settings in the scene, and turn the viewports to the result."""
    camera, points = _set_up(context, context.scene, structure)
    centre = Vector((points.min(axis=0) + points.max(axis=0)) / 2)
    context.view_layer.update()
    camera.hide_set(True)  # or its frame would be drawn over the result
    for space in objects.viewports():
        view, flat = space.region_3d, camera.data.type == "ORTHO"
        view.view_perspective = camera.data.type
        view.view_rotation, view.view_location = camera.rotation_euler.to_quaternion(), centre
        view.view_distance = 1.1 * camera.data.ortho_scale if flat else 0.68 * (camera.location - centre).length
        space.clip_end = max(space.clip_end, 10 * view.view_distance)


def render_image(context: bpy.types.Context, structure: bpy.types.Object, path: str | Path) -> None:
    """Render the result alone to a PNG, in a scene of its own that is then removed."""
    result, _ = _solved(structure)
    scene = bpy.data.scenes.new("Frame Picture")
    try:
        scene.collection.objects.link(result)
        scene.frame_current = context.scene.frame_current
        _set_up(context, scene, structure)
        with TemporaryDirectory() as folder:  # Blender would rewrite a # or the extension in the user's path
            scene.render.filepath = str(Path(folder, "result.png"))
            bpy.ops.render.render(write_still=True, scene=scene.name)
            shutil.copyfile(scene.render.filepath, path)
    finally:
        props = [item for item in scene.objects if item != result]
        bpy.data.batch_remove([scene, *props, *(item.data for item in props), *filter(None, [scene.world])])


def _solved(structure: bpy.types.Object) -> tuple[bpy.types.Object, Model]:
    results = storage.stored(structure)
    if results is None:
        raise ModelError(f"'{structure.name}' has no results to show. Solve it first.")
    return objects.result_of(structure), results.model


def _set_up(context: bpy.types.Context, scene: bpy.types.Scene, structure: bpy.types.Object) -> tuple[Any, Floats]:
    result, model = _solved(structure)
    points = _drawn_points(context, result)
    angles, flat = _viewpoint(model, points)
    rotation = Euler(np.radians(angles).tolist()).to_quaternion()
    scene.camera = _prop(scene, CAMERA, lambda: bpy.data.cameras.new(CAMERA))
    _aim(scene.camera, rotation, points, flat)
    sun = _prop(scene, SUN, lambda: bpy.data.lights.new(SUN, "SUN"))
    sun.location = scene.camera.location + rotation @ Vector((4 * np.ptp(points, axis=0).max(), 0, 0))  # out of view
    sun.rotation_euler = (rotation @ LIGHT).to_euler()
    sun.data.energy, sun.data.use_shadow = 3.6, False  # a shadow would read as a change of value
    _configure(scene)
    return scene.camera, points


def _drawn_points(context: bpy.types.Context, result: bpy.types.Object) -> Floats:
    data = result.evaluated_get(context.evaluated_depsgraph_get()).data
    points = np.empty((len(data.vertices), 3), np.float32)
    data.attributes["position"].data.foreach_get("vector", points.ravel())
    matrix = np.array(result.matrix_world)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _viewpoint(model: Model, points: Floats) -> tuple[tuple[int, int, int], bool]:
    """The camera's angles, and whether it is face on: so it is when the structure lies and moves in one plane."""
    if model.type.startswith(("plane", "beam")):
        return FACE_ON[model.normal], True
    spread, drawn = np.ptp(model.nodes.xyz, axis=0), np.ptp(points, axis=0)
    for normal in 1, 0:
        if model.type != "grid" and spread[normal] <= 1e-5 * model.size and drawn[normal] < 0.04 * drawn.max():
            return FACE_ON[normal], True
    return OBLIQUE, False


def _prop(scene: bpy.types.Scene, name: str, make_data: Any) -> bpy.types.Object:
    item = next((item for item in scene.objects if item.get("frame_stage") == name), None)
    if item is None:
        item = bpy.data.objects.new(name, make_data())
        item["frame_stage"] = name
        scene.collection.objects.link(item)
    return item


def _aim(camera: bpy.types.Object, rotation: Quaternion, points: Floats, flat: bool) -> None:
    """Stand the camera as near as it can be with every point in view."""
    seen = points @ np.array(rotation.to_matrix())
    size, aspect = float(np.linalg.norm(np.ptp(seen, axis=0))), np.array([1, RESOLUTION[1] / RESOLUTION[0]])
    data = camera.data
    data.type, data.lens = "ORTHO" if flat else "PERSP", 60
    slope = np.zeros(2) if flat else aspect * data.sensor_width / (2 * data.lens * MARGIN)
    low, high = (seen[:, :2] - seen[:, 2:] * slope).min(axis=0), (seen[:, :2] + seen[:, 2:] * slope).max(axis=0)
    depth = seen[:, 2].max() + size if flat else ((high - low) / (2 * slope)).max()
    data.ortho_scale = MARGIN * ((high - low) / aspect).max()
    data.clip_start, data.clip_end = size / 100, size * 20
    camera.location, camera.rotation_euler = rotation @ Vector((*(low + high) / 2, depth)), rotation.to_euler()


def _configure(scene: Any) -> None:
    """Cycles, which needs no graphics card, with direct light only, which needs no denoising."""
    render = scene.render
    render.engine, render.image_settings.file_format = "CYCLES", "PNG"
    (render.resolution_x, render.resolution_y), render.resolution_percentage = RESOLUTION, 100
    render.dither_intensity = 0
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.max_bounces = 8, False, 0
    scene.view_settings.view_transform = "Standard"  # the others shift the colours
    if scene.world is None or WORLD not in scene.world:
        scene.world = _backdrop()


def _backdrop() -> bpy.types.World:
    """White to the camera, and giving no light."""
    world = bpy.data.worlds.new(WORLD)
    world[WORLD], world.color = True, (1, 1, 1)
    if world.node_tree is None:
        world.use_nodes = True
    tree = world.node_tree
    background = next(node for node in tree.nodes if node.type == "BACKGROUND")
    background.inputs["Color"].default_value = 1, 1, 1, 1
    tree.links.new(tree.nodes.new("ShaderNodeLightPath").outputs["Is Camera Ray"], background.inputs["Strength"])
    world.cycles.sampling_method = "NONE"
    return world
