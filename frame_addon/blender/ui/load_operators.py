"""Operators that add loads to the selection, in the active load case. Their arguments are SI."""

from dataclasses import replace
from typing import Any

import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from bpy.types import Operator

from ...model import Floats, LoadAxes, ModelError
from ..editing import Editing, View, typed
from ..storage import Draft
from .listings import CASES
from .owners import ELEMENTS, owner_column

DOWN = (0, 0, -1000)
AXES = (
    ("GLOBAL", "Global", "Along the scene's X, Y and Z"),
    ("LOCAL", "Local", "Along the member's own x, y and z"),
    ("PROJECTED", "Projected", "Global, per length of the member's projection across the load, as snow lies"),
)


def _vector(name: str, default: tuple[float, ...] = (0, 0, 0), **options: Any) -> Any:
    return FloatVectorProperty(name=name, default=default, subtype="XYZ", step=10000, options={"SKIP_SAVE"}, **options)


def _fraction(name: str, default: float) -> Any:
    # Soft limits only: Blender would quietly clamp a script's wrong value to hard ones.
    return FloatProperty(
        name=name,
        description="A fraction of the length",
        default=default,
        soft_min=0,
        soft_max=1,
        options={"SKIP_SAVE"},
    )


def add_loads(view: View, kind: str, **columns: Any) -> Draft:
    """One more load of this kind on each selected element."""
    draft = view.draft if view.model.load_cases else CASES.add(view)
    table = getattr(draft.model.loads, kind)
    owner = owner_column(table)
    chosen = view.chosen(ELEMENTS[owner])
    added = table.of(len(chosen), case=max(view.active_case, 0), **{owner: chosen}, **columns)
    return draft.changed(loads=replace(draft.model.loads, **{kind: table.join([table, added])}))


def _force_and_moment(view: View, operator: Any) -> Floats:
    only_moment = operator.properties.is_property_set("moment") and not operator.properties.is_property_set("force")
    force = (0, 0, 0) if only_moment else operator.force[:]
    return np.hstack([view.from_si(force, 0, 1), view.from_si(operator.moment[:], 1, 1)])


class FRAME_OT_add_nodal_load(Editing, Operator):
    """Add a force and a moment to each selected vertex, in the active load case"""

    bl_idname = "frame.add_nodal_load"
    bl_label = "Add Nodal Load"

    force: _vector("Force (N)", DOWN)
    moment: _vector("Moment (N·m)")

    def change(self, view: View) -> Draft:
        return add_loads(view, "nodal", load=_force_and_moment(view, self))


class FRAME_OT_add_distributed_load(Editing, Operator):
    """Add a line load to each selected edge, in the active load case"""

    bl_idname = "frame.add_distributed_load"
    bl_label = "Add Line Load"

    force: _vector("Force (N/m)", DOWN)
    force_end: _vector("Force at End (N/m)", description="The same as at the start unless it is set")
    start: _fraction("From", 0)
    end: _fraction("To", 1)
    axes: EnumProperty(name="Axes", items=AXES, options={"SKIP_SAVE"})

    def change(self, view: View) -> Draft:
        if not 0 <= self.start < self.end <= 1:
            raise ModelError("A line load needs 0 ≤ start < end ≤ 1, as fractions of the length.")
        last = self.force_end if self.properties.is_property_set("force_end") else self.force
        forces = {"force": view.from_si(self.force[:], -1, 1), "force_end": view.from_si(last[:], -1, 1)}
        limits = {"start": typed(self.start), "end": typed(self.end)}
        return add_loads(view, "distributed", axes=LoadAxes[self.axes], **forces, **limits)


class FRAME_OT_add_point_load(Editing, Operator):
    """Add a force and a moment inside each selected edge, in the active load case"""

    bl_idname = "frame.add_point_load"
    bl_label = "Add Point Load"

    force: _vector("Force (N)", DOWN)
    moment: _vector("Moment (N·m)")
    at: _fraction("At", 0.5)
    axes: EnumProperty(name="Axes", items=AXES[:2], options={"SKIP_SAVE"})

    def change(self, view: View) -> Draft:
        if not 0 <= self.at <= 1:
            raise ModelError("A point load needs 0 ≤ at ≤ 1, as a fraction of the length.")
        return add_loads(view, "point", at=typed(self.at), load=_force_and_moment(view, self), axes=LoadAxes[self.axes])


CLASSES = FRAME_OT_add_nodal_load, FRAME_OT_add_distributed_load, FRAME_OT_add_point_load
