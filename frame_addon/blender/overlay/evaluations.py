"""Each structure's evaluated model, worked out when it is asked for and kept until the structure changes."""

from typing import Any

import bpy
from bpy.app import handlers
from bpy.types import Depsgraph

from ...model import ModelError
from .. import storage
from ..base import MeshObject, metres_per_unit
from ..storage import Evaluated

_kept: dict[int, tuple[Any, Evaluated | str]] = {}


def evaluation(obj: MeshObject, depsgraph: Depsgraph) -> Evaluated:
    """`storage.evaluate`, but the very same object until the structure changes. Safe while drawing.

    Keep what you work out from it in a `WeakKeyDictionary`, and that is dropped at the change too.
    """
    state = obj.data.session_uid, obj.mode, depsgraph.as_pointer(), metres_per_unit(depsgraph.scene)
    if obj.session_uid not in _kept or _kept[obj.session_uid][0] != state:
        try:
            _kept[obj.session_uid] = state, storage.evaluate(obj, depsgraph)
        except ModelError as error:
            _kept[obj.session_uid] = state, str(error)
    found = _kept[obj.session_uid][1]
    if isinstance(found, str):
        raise ModelError(found)
    return found


@handlers.persistent
def _after_update(_scene: Any, depsgraph: Depsgraph) -> None:
    if not _kept:
        return
    for update in depsgraph.updates:
        if update.is_updated_geometry or update.is_updated_transform:
            _kept.pop(update.id.original.session_uid, None)
    if depsgraph.id_type_updated("COLLECTION"):  # an object may have been deleted
        for gone in _kept.keys() - {obj.session_uid for obj in bpy.data.objects}:
            del _kept[gone]


@handlers.persistent
def _forget(*_: Any) -> None:
    _kept.clear()


HANDLERS = (
    (handlers.depsgraph_update_post, _after_update),
    (handlers.frame_change_post, _after_update),
    (handlers.undo_post, _forget),
    (handlers.redo_post, _forget),
    (handlers.load_post, _forget),
)


def register() -> None:
    for event, handler in HANDLERS:
        event.append(handler)


def unregister() -> None:
    for event, handler in HANDLERS:
        event.remove(handler)
    _forget()
