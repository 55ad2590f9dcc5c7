"""The draw handlers: which layers each visible structure gets, and the cache of them."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import bpy

from ...model import Model, ModelError
from .. import display
from ..base import MeshObject, active_structure, is_structure, metres_per_unit
from ..storage import Evaluated
from . import loads, members, painting, supports
from .evaluations import evaluation
from .labels import figure
from .layers import Color, Layer, Layout
from .painting import Painted

GHOST, OTHER_CASE = 0.2, 0.35  # opacities: of profiles in Edit Mode, and of loads that are not the result's
NOTE, FAULT = (0.92, 0.92, 0.92), (1.0, 0.5, 0.42)


@dataclass
class _Cache:
    """One evaluation's layers at one symbol size. Each part is rebuilt only when its own arguments change."""

    layout: Layout
    size: float
    parts: dict[Callable[..., list[Layer]], tuple[Any, list[Painted]]] = field(default_factory=dict)

    def get(self, build: Callable[..., list[Layer]], *arguments: Any, opacity: float = 1.0) -> list[Painted]:
        key = arguments, opacity
        if build not in self.parts or self.parts[build][0] != key:
            self.parts[build] = key, [Painted(layer, opacity) for layer in build(self.layout, *arguments)]
        return self.parts[build][1]


@dataclass
class Picture:
    """What is drawn for a structure. `unit` is its unit of length in Blender's."""

    layers: list[Painted]
    notes: list[tuple[str, Color]]
    unit: float = 1.0


_caches: WeakKeyDictionary[Evaluated, _Cache] = WeakKeyDictionary()


def picture(context: Any, obj: MeshObject) -> Picture:
    settings = context.scene.frame_overlay
    try:
        evaluated = evaluation(obj, context.view_layer.depsgraph)
    except ModelError as error:
        return Picture([], [(line, FAULT) for line in textwrap.wrap(str(error), 80)])
    if evaluated not in _caches or _caches[evaluated].size != settings.size:
        _caches[evaluated] = _Cache(Layout(evaluated.model, settings.size), settings.size)
    cache, model, editing = _caches[evaluated], evaluated.model, obj.mode == "EDIT"
    result = display.result_of(obj)
    solved = result is not None and result in context.visible_objects
    drawn = Picture([], [], model.units.metres / metres_per_unit(context.scene))
    for wanted, build in (settings.profiles, members.profiles), (settings.hinges, members.pins):
        if wanted and (editing or not solved):
            drawn.layers += cache.get(build, opacity=GHOST if editing else 1.0)
    if settings.supports:
        drawn.layers += cache.get(supports.supports, opacity=0.6 if editing else 1.0)
    if settings.loads and model.load_cases:
        case = min(obj.data.frame.active_case, len(model.load_cases) - 1)
        name = list(model.load_cases)[case]
        shown = (display.legend(obj).get("case") if solved else None) or name
        drawn.layers += cache.get(loads.loads, case, opacity=1.0 if editing or shown == name else OTHER_CASE)
        drawn.notes += _case_notes(model, name, shown)
    optional = (
        (settings.hinges and (editing or not solved), members.hinges),
        (settings.axes, members.local_axes),
        (settings.names, members.names),
    )
    drawn.layers += [layer for wanted, build in optional if wanted for layer in cache.get(build)]
    return drawn


def _case_notes(model: Model, name: str, shown: str) -> list[tuple[str, Color]]:
    weight = model.load_cases[name]
    note = f"Loads: {name}" + (f", with self-weight \N{MULTIPLICATION SIGN} {figure(weight)}" if weight else "")
    return [(note, NOTE), *([(f"Result: {shown}", NOTE)] if shown != name else [])]


def _pictures(context: Any) -> Iterator[tuple[MeshObject, Picture]]:
    if context.space_data.overlay.show_overlays and context.scene.frame_overlay.show:
        yield from ((obj, picture(context, obj)) for obj in context.visible_objects if is_structure(obj))


def draw_symbols() -> None:
    for _, drawn in _pictures(bpy.context):
        with painting.drawing(drawn.unit):
            for layer in drawn.layers:
                layer.draw()


def draw_texts() -> None:
    context: Any = bpy.context
    groups = []
    for obj, drawn in _pictures(context):
        for layer in (painted.layer for painted in drawn.layers if painted.opacity > OTHER_CASE):
            if context.scene.frame_overlay.values or not layer.glyph:  # names have no glyph
                groups += [(labels, layer.color, drawn.unit) for labels in layer.labels if len(labels.points)]
        if obj == active_structure(context):
            painting.write_notes(context, drawn.notes)
    painting.write_labels(context, groups)
