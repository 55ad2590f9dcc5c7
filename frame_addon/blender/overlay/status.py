"""What still holds for a structure as it is now: its results, the refusal to solve it, a marked place."""

from dataclasses import dataclass, field
from time import monotonic
from typing import Any
from weakref import WeakKeyDictionary

import bpy
from bpy.types import Depsgraph

from ...model import Floats, Model, ModelError
from ...solver import Results
from .. import display, record
from ..base import MeshObject
from ..editing import cached_view
from .evaluations import evaluation
from .settings import redraw

OUT_OF_DATE = "Out of date: the model has changed. Solve again."
SWING, SWINGS, FRAME_TIME = 1.6, 5.25, 1 / 30  # a mechanism's period in seconds; it stops at its furthest


@dataclass(eq=False)
class Refusal:
    """Why the model with this `fingerprint` was not solved. `movement` is as in MechanismError."""

    fingerprint: str
    message: str
    movement: Floats | None
    members: list[int]
    started: float = field(default_factory=monotonic)

    @property
    def swings(self) -> float:
        """How many it has made so far."""
        return min((monotonic() - self.started) / SWING, SWINGS)


@dataclass(frozen=True, eq=False)
class Mark:
    """A fraction `at` along a member, which stays marked while the case and the selection are the same."""

    member: int
    at: float
    text: str
    case: str
    selection: tuple[bytes, ...]


_fingerprints: WeakKeyDictionary[Model, str] = WeakKeyDictionary()
_marks: WeakKeyDictionary[Model, Mark] = WeakKeyDictionary()
_refusals: dict[int, Refusal] = {}


def _fingerprint(model: Model) -> str:
    if model not in _fingerprints:
        _fingerprints[model] = record.fingerprint(model)
    return _fingerprints[model]


def current(obj: MeshObject, depsgraph: Depsgraph) -> Results | None:
    """The stored results, if they are those of the structure as it is now, and so share its rows."""
    results = display.stored(obj)
    if results is None:
        return None
    try:
        evaluated = evaluation(obj, depsgraph)
        evaluated.check_whole()
    except ModelError:
        return None
    return results if _fingerprint(results.model) == _fingerprint(evaluated.model) else None


def out_of_date(obj: MeshObject, depsgraph: Depsgraph) -> bool:
    return display.stored(obj) is not None and current(obj, depsgraph) is None


def refuse(obj: MeshObject, model: Model, error: ModelError) -> None:
    """Keep the refusal in view until the model changes. Nothing is written to the file."""
    _refusals[obj.session_uid] = Refusal(
        _fingerprint(model), str(error), getattr(error, "movement", None), error.members
    )
    replay(obj)


def accept(obj: MeshObject) -> None:
    _refusals.pop(obj.session_uid, None)


def refusal(obj: MeshObject, depsgraph: Depsgraph) -> Refusal | None:
    found = _refusals.get(obj.session_uid)
    try:
        return found if found and found.fingerprint == _fingerprint(evaluation(obj, depsgraph).model) else None
    except ModelError:
        return None


def replay(obj: MeshObject) -> None:
    """Set the structure's mechanism moving."""
    if found := _refusals.get(obj.session_uid):
        found.started = monotonic()
        if not bpy.app.background and not bpy.app.timers.is_registered(tick):
            bpy.app.timers.register(tick)


def tick() -> float | None:
    redraw(None, None)
    moving = any(found.movement is not None and found.swings < SWINGS for found in _refusals.values())
    return FRAME_TIME if moving else None


def _selection(obj: MeshObject) -> tuple[bytes, ...]:
    selection = cached_view(obj.data).selection
    return selection.vertices.tobytes(), selection.edges.tobytes()


def mark(obj: MeshObject, results: Results, member: int, at: float, text: str) -> None:
    _marks[results.model] = Mark(member, at, text, display.legend(obj)["case"], _selection(obj))
    redraw(None, None)


def marked(obj: MeshObject, results: Results) -> Mark | None:
    found = _marks.get(results.model)
    return found if found and (found.case, found.selection) == (display.legend(obj)["case"], _selection(obj)) else None


@bpy.app.handlers.persistent
def _forget(*_: Any) -> None:
    _refusals.clear()
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)


def register() -> None:
    bpy.app.handlers.load_post.append(_forget)


def unregister() -> None:
    bpy.app.handlers.load_post.remove(_forget)
    _forget()
