"""Results in Blender: stored with the file, drawn as geometry, and rendered."""

import bpy

from . import panel, storage
from .drawing import clear, legend, show
from .objects import result_of
from .settings import FrameDisplaySettings
from .storage import stored
from .studio import render_image, stage

__all__ = ["clear", "legend", "register", "render_image", "result_of", "show", "stage", "stored", "unregister"]

CLASSES = FrameDisplaySettings, panel.FRAME_PT_results


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Object.frame_display = bpy.props.PointerProperty(type=FrameDisplaySettings)


def unregister() -> None:
    del bpy.types.Object.frame_display
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
    panel.release_icons()
    storage.forget()
