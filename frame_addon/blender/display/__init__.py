"""Results in Blender: stored with the file, drawn as geometry, and rendered."""

import bpy

from . import objects, operators, panel, storage
from .drawing import clear, legend, peak_labels, show, shows_mode
from .legends import legend_rows
from .objects import result_of
from .settings import FrameDisplaySettings
from .storage import stored
from .studio import render_image, stage

__all__ = [
    "clear",
    "legend",
    "legend_rows",
    "peak_labels",
    "register",
    "render_image",
    "result_of",
    "show",
    "shows_mode",
    "stage",
    "stored",
    "unregister",
]

CLASSES = FrameDisplaySettings, *operators.CLASSES, panel.FRAME_PT_results
TIDY_ON = bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.save_pre


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Object.frame_display = bpy.props.PointerProperty(type=FrameDisplaySettings)
    for event in TIDY_ON:
        event.append(objects.tidy_up)


def unregister() -> None:
    for event in TIDY_ON:
        event.remove(objects.tidy_up)
    del bpy.types.Object.frame_display
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
    panel.release_icons()
    storage.forget()
