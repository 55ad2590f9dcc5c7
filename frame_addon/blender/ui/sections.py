"""Sections."""

from dataclasses import replace
from typing import Any

from bpy.props import FloatProperty
from bpy.types import Context, Operator, Panel, PropertyGroup, UILayout

from ...model import Section, Units
from ...model.parts import SECTION_POWERS
from .. import fields
from ..editing import Editing, View
from ..fields import StructurePanel, draw_number
from ..storage import Draft
from .listings import SECTIONS
from .lists import Row, draw_list, name_field

PROPERTIES = {
    "A": ("area", "Area"),
    "Iy": ("inertia", "Second moment of area about local y: the strong axis of an upright beam"),
    "Iz": ("inertia", "Second moment of area about local z"),
    "J": ("inertia", "Torsion constant"),
}


def default_section(units: Units) -> Section:
    return Section("CHS 114.3x5", 17.17e-4, 256.9e-8, 256.9e-8, 513.8e-8).scaled(1 / units.metres)


def _property(key: str) -> Any:
    unit, description = PROPERTIES[key]
    return fields.number(
        unit,
        lambda view, row: getattr(view.model.sections[row], key),
        lambda view, row, value: SECTIONS.put(view, row, replace(view.model.sections[row], **{key: value or None})),
        name=key,
        description=f"{description}. Zero leaves it out",
        min=0,
    )


class FrameSectionRow(Row, PropertyGroup):
    title: name_field(SECTIONS)
    A: _property("A")
    Iy: _property("Iy")
    Iz: _property("Iz")
    J: _property("J")


class FRAME_OT_assign_section(Editing, Operator):
    """Give the selected edges a section"""

    bl_idname = "frame.assign_section"
    bl_label = "Assign Section"

    A: FloatProperty(name="A (m²)", min=0, precision=6, options={"SKIP_SAVE"})
    Iy: FloatProperty(name="Iy (m⁴)", min=0, precision=6, options={"SKIP_SAVE"})
    Iz: FloatProperty(name="Iz (m⁴)", min=0, precision=6, options={"SKIP_SAVE"})
    J: FloatProperty(name="J (m⁴)", min=0, precision=6, options={"SKIP_SAVE"})

    def change(self, view: View) -> Draft:
        given: dict[str, Any] = {
            key: float(view.from_si(value, SECTION_POWERS[key])) for key in PROPERTIES if (value := getattr(self, key))
        }
        return SECTIONS.give(view, Section("Section", **given) if given else view.model.sections[SECTIONS.index(view)])


class FRAME_PT_sections(StructurePanel, Panel):
    bl_label = "Sections"
    bl_order = 10
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: UILayout, context: Context, frame: Any, view: View) -> None:
        if row := draw_list(layout, frame, view, SECTIONS):
            column = layout.column(align=True)
            for key, (unit, _) in PROPERTIES.items():
                draw_number(column, row, key, key, unit, view.units)


CLASSES = FrameSectionRow, FRAME_OT_assign_section, FRAME_PT_sections
