"""The Results panel."""

from functools import cache
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ...model import Units
from .. import base
from ..fields import draw_paragraph
from . import drawing, nodes, objects, storage
from .colors import colors
from .quantities import COLOR_BY

SWATCH = 32  # pixels


@cache
def _previews() -> Any:
    return bpy.utils.previews.new()


def release_icons() -> None:
    bpy.utils.previews.remove(_previews())
    _previews.cache_clear()


def _swatch(share: float, signed: bool) -> int:
    """The icon of the colour at a share of the scale's end."""
    key, previews = f"{share:.2f} {signed}", _previews()
    if key not in previews:
        color = colors(np.array([share]), 1.0, signed) ** (1 / 2.2)
        preview = previews.new(key)
        preview.icon_size = SWATCH, SWATCH
        preview.icon_pixels_float.foreach_set(np.tile(color, SWATCH * SWATCH).ravel())
    return previews[key].icon_id


def legend_rows(legend: dict, units: Units) -> list[tuple[str, float]]:
    """From the greatest value to the least: a text in engineers' units, and its colour's share of the scale's end."""
    unit, factor = units.shown(COLOR_BY[legend["quantity"]].kind)
    low, high = legend["low"] * factor, legend["high"] * factor
    if legend["negligible"]:
        return [(f"0 {unit} throughout", 0.0)]
    limit = max(-low, high)
    low, high = (0.0 if abs(value) < 1e-9 * limit else value for value in (low, high))
    steps = [high, high / 2, 0.0, low / 2, low] if low < 0 < high else np.linspace(high, low, 5).tolist()
    rows = {f"{float(f'{value:.4g}'):,.10g} {unit}": value / limit for value in steps}
    return list(rows.items())


class FRAME_PT_results(base.FramePanel, bpy.types.Panel):
    bl_label = "Results"
    bl_order = 60

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        structure = base.active_structure(context)
        return structure is not None and storage.stored(structure) is not None

    def draw(self, context: bpy.types.Context) -> None:
        structure = base.active_structure(context)
        results = storage.stored(structure)
        if results is None:
            return
        if len(results):
            self._draw_settings(structure)
            self._draw_legend(drawing.legend(structure), results.model.units)
        else:
            self.layout.label(text="No loads: drawn at rest", icon="INFO")
        for warning in results.warnings:
            draw_paragraph(self.layout.box(), context, warning, "ERROR")

    def _draw_settings(self, structure: bpy.types.Object) -> None:
        settings, column = structure.frame_display, self.layout.column()
        column.prop(settings, "case")
        column.prop(settings, "quantity")
        column = self.layout.column(align=True)
        row = column.split(factor=0.72, align=True)
        row.prop(settings, "scale")
        row.prop(settings, "automatic_scale", text="Auto", toggle=True)
        if amplitude := nodes.modifier_input(objects.result_of(structure), nodes.AMPLITUDE):
            column.prop(*amplitude, text="Amplitude")

    def _draw_legend(self, legend: dict, units: Units) -> None:
        column, rows = self.layout.box().column(align=True), legend_rows(legend, units)
        ends = {0: "max", len(rows) - 1: "min"} if len(rows) > 1 else {}
        signed = COLOR_BY[legend["quantity"]].signed
        for number, (text, share) in enumerate(rows):
            end = f"  ({ends[number]})" if number in ends and (signed or not number) else ""
            column.label(text=text + end, icon_value=_swatch(share, signed))
