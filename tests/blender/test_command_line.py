"""Processes that use the add-on do their work and then end, which the bpy module does not do by itself."""

import subprocess
import sys
from pathlib import Path

import bpy

ROOT = Path(__file__).parents[2]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=180)


def test_a_script_that_leaves_the_add_on_registered_exits_cleanly():
    run = python("-c", "import bpy, frame_addon; frame_addon.register(); bpy.ops.frame.add_sample()")
    assert run.returncode == 0, run.stderr


def test_blend_and_image(tmp_path):
    blend, image = tmp_path / "portal.blend", tmp_path / "portal.png"
    run = python("-m", "frame_addon", "solve", "samples/textbook_portal.json", "--blend", blend, "--image", image)
    assert run.returncode == 0, run.stderr
    assert sorted(tmp_path.iterdir()) == [blend, image]
    assert image.read_bytes().startswith(b"\x89PNG")
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    assert "textbook_portal Deformed" in bpy.data.objects
