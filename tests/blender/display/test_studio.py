import bpy
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from frame_addon import ModelError
from frame_addon.blender import display


def test_picture_shows_a_hogging_cantilever_blue_at_its_root_and_leaves_nothing(draw, tmp_path, monkeypatch):
    monkeypatch.setattr(display.studio, "RESOLUTION", (160, 100))
    structure = draw(type="plane_frame")
    structure.frame_display.quantity = "My"
    blocks = bpy.data.objects, bpy.data.scenes, bpy.data.cameras, bpy.data.lights, bpy.data.worlds
    before = [len(kind) for kind in blocks]
    display.render_image(bpy.context, structure, tmp_path / "beam #1.png")
    assert [len(kind) for kind in blocks] == before
    pixels = np.reshape(bpy.data.images.load(str(tmp_path / "beam #1.png")).pixels[:], (100, 160, 4))
    blueness = (pixels[..., 2] - pixels[..., 0]).max(axis=0)
    assert blueness[15] > 0.4 > 0.1 > blueness[145]
    assert pixels[:, [0, -1]].min() > 0.99


def test_staged_camera_is_filled_by_the_whole_result(draw, rings):
    structure = draw(nodes={"a": [50, 0, 9], "b": [51, 2, 12]})
    for _ in range(2):
        display.stage(bpy.context, structure)
    scene, corners = bpy.context.scene, rings(structure).corners.reshape(-1, 3)
    seen = np.array([world_to_camera_view(scene, scene.camera, Vector(corner))[:2] for corner in corners])
    assert 0.4 < abs(seen - 0.5).max() < 0.5
    assert sorted(item.type for item in scene.objects) == ["CAMERA", "LIGHT", "MESH", "MESH"]


def test_an_unsolved_structure_is_refused(draw, tmp_path):
    structure = draw()
    display.clear(structure)
    with pytest.raises(ModelError, match="Solve it first"):
        display.render_image(bpy.context, structure, tmp_path / "none.png")
