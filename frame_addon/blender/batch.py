"""The command line's use of Blender: import, solve, save and render, all through the operators."""

from pathlib import Path

import bpy

from ..formats import atomic_write
from ..model import ModelError
from . import display, register


def run(model_path: Path, blend: Path | None, image: Path | None) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    register()
    try:
        bpy.ops.frame.import_model(filepath=str(model_path.resolve()))
        bpy.ops.frame.solve()
        structure = bpy.context.view_layer.objects.active
        display.stage(bpy.context, structure)
        if blend:
            with atomic_write(blend) as draft:
                bpy.context.preferences.filepaths.save_version = 0
                bpy.ops.wm.save_as_mainfile(filepath=str(draft.resolve()), copy=True, compress=True)
        if image:
            display.render_image(bpy.context, structure, image)
    except RuntimeError as error:
        raise ModelError(str(error).removeprefix("Error: ").strip()) from error
