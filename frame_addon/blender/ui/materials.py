"""Materials."""

from dataclasses import replace
from typing import Any

from bpy.types import Context, Panel, PropertyGroup, UILayout

from ...model import Material, Units
from .. import fields
from ..editing import View
from ..fields import StructurePanel, draw_number
from ..storage import Draft
from .listings import MATERIALS
from .lists import Row, draw_list, name_field

PROPERTIES = {
    "E": ("E", "stress", "Young's modulus"),
    "G": ("G", "stress", "Shear modulus"),
    "fy": ("fy", "stress", "Yield stress, which utilisation is measured against. Zero leaves it out"),
    "unit_weight": ("Weight", "weight", "Weight per volume"),
    "alpha": ("α", "expansion", "Thermal expansion"),
}


def default_material(units: Units) -> Material:
    return Material("S355", 210e9, 81e9, 77e3, 1.2e-5, 355e6).scaled(1 / units.metres, 1 / units.newtons)


def _property(key: str, **options: Any) -> Any:
    label, unit, description = PROPERTIES[key]

    def put(view: View, row: int, value: float) -> Draft:
        changed: dict[str, Any] = {key: value or None if key == "fy" else value, "catalogue": None}
        return MATERIALS.put(view, row, replace(view.model.materials[row], **changed))

    return fields.number(
        unit,
        lambda view, row: getattr(view.model.materials[row], key),
        put,
        name=label,
        description=description,
        **options,
    )


class FrameMaterialRow(Row, PropertyGroup):
    title: name_field(MATERIALS)
    E: _property("E", min=1e-3, precision=0, step=10000)
    G: _property("G", min=1e-3, precision=0, step=10000)
    fy: _property("fy", min=0, precision=1, step=100)
    unit_weight: _property("unit_weight", min=0, precision=1)
    alpha: _property("alpha", precision=1)


class FRAME_PT_materials(StructurePanel, Panel):
    bl_label = "Materials"
    bl_order = 15
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: UILayout, context: Context, frame: Any, view: View) -> None:
        if row := draw_list(layout, frame, view, MATERIALS):
            column = layout.column(align=True)
            for key, (label, unit, _) in PROPERTIES.items():
                draw_number(column, row, key, label, unit, view.units)


CLASSES = FrameMaterialRow, FRAME_PT_materials
