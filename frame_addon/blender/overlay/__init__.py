"""Drawn over the viewport: supports, loads, hinges and profiles; the legend, reactions and mechanisms."""

from typing import Any

import bpy

from . import evaluations, status, viewport
from .evaluations import evaluation
from .legends import shown_cases
from .settings import FRAME_PT_overlay, FrameOverlaySettings

__all__ = ["evaluation", "register", "shown_cases", "unregister"]

CLASSES = FrameOverlaySettings, FRAME_PT_overlay

_handles: list[Any] = []


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.frame_overlay = bpy.props.PointerProperty(type=FrameOverlaySettings)
    evaluations.register()
    status.register()
    for draw, stage in (viewport.draw_symbols, "POST_VIEW"), (viewport.draw_texts, "POST_PIXEL"):
        _handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    status.unregister()
    evaluations.unregister()
    del bpy.types.Scene.frame_overlay
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
