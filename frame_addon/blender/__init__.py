"""The add-on: the only part of the package that imports bpy."""

from . import display, ui, watching

_PARTS = ui, display, watching


def register() -> None:
    for part in _PARTS:
        part.register()


def unregister() -> None:
    for part in reversed(_PARTS):
        part.unregister()
