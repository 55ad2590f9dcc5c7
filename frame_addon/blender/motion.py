"""Telling a drag from a single edit, so that slow drawing can wait for the hand to rest."""

from time import monotonic

import bpy

from . import editing, events
from .base import MeshObject

REST = 0.25  # seconds without a change

_changed: dict[int, float] = {}  # when each object last did
_moving: set[int] = set()


def transforming() -> bool:
    """Whether a move, rotation or the like is under way."""
    windows = (window for manager in bpy.data.window_managers for window in manager.windows)
    return any(each.bl_idname.startswith("TRANSFORM_OT") for window in windows for each in window.modal_operators)


def moving(obj: MeshObject) -> bool:
    """Whether it is being dragged, slid or played. Never without a window."""
    return obj.session_uid in _moving


def touch(obj: MeshObject) -> None:
    """Note that it has just changed."""
    if bpy.app.background:
        return
    key, now = obj.session_uid, monotonic()
    if transforming() or (key in _changed and now - _changed[key] < 2 * REST):
        _moving.add(key)
        events.start_timer(_settle, REST)
    _changed[key] = now


def _settle() -> float | None:
    if rested := {key for key in _moving if monotonic() - _changed[key] > REST}:
        _moving.difference_update(rested)
        for obj in bpy.data.objects:
            if obj.session_uid in rested:
                editing.forget(obj.data)
        events.redraw_viewports()
    return REST / 4 if _moving else None


def forget() -> None:
    events.stop_timer(_settle)
    _changed.clear()
    _moving.clear()
