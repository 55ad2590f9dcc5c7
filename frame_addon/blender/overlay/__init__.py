"""What will be solved, drawn over the viewport: supports, loads, hinges, local axes and profiles."""

from typing import Any

import bpy

from . import evaluations, viewport
from .evaluations import evaluation
from .settings import FRAME_PT_overlay, FrameOverlaySettings

__all__ = ["evaluation", "register", "unregister"]

CLASSES = FrameOverlaySettings, FRAME_PT_overlay

_handles: list[Any] = []


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.frame_overlay = bpy.props.PointerProperty(type=FrameOverlaySettings)
    evaluations.register()
    for draw, stage in (viewport.draw_symbols, "POST_VIEW"), (viewport.draw_texts, "POST_PIXEL"):
        _handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    evaluations.unregister()
    del bpy.types.Scene.frame_overlay
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
