"""Solve."""

from typing import Any

from bpy.types import Context, Object, Operator, Panel, UILayout

from ... import solver
from ...model import Model, ModelError
from ...model.drawing import drawing_warnings
from ...solver import Results
from .. import display, storage
from ..base import active_structure
from ..editing import OnStructure, View
from ..fields import StructurePanel, counted
from ..record import fingerprint


def current_model(context: Context, structure: Object) -> Model:
    """The model that Solve would solve now."""
    evaluated = storage.evaluate(structure, context.evaluated_depsgraph_get())
    evaluated.check_whole()
    return evaluated.model


def current_results(context: Context, structure: Object) -> Results:
    results = display.stored(structure)
    if results is None:
        raise ModelError(f"'{structure.name}' has no results: solve it first.")
    if fingerprint(results.model) != fingerprint(current_model(context, structure)):
        raise ModelError(f"The results of '{structure.name}' are out of date: solve it again first.")
    return results


class FRAME_OT_solve(OnStructure, Operator):
    """Analyse every load case and combination, and draw the deformed shape"""

    bl_idname = "frame.solve"
    bl_label = "Solve"

    def run(self, context: Context) -> None:
        structure = active_structure(context)
        evaluated = storage.evaluate(structure, context.evaluated_depsgraph_get())
        try:
            evaluated.check_whole()
            results = solver.solve(evaluated.model)
        except ModelError as error:
            if error.nodes or error.members:
                storage.select(structure.data, evaluated.origins(structure.data, error.nodes, error.members))
            raise
        results.warnings.extend(drawing_warnings(results.model))
        display.show(context, structure, results)
        if results.warnings:
            self.report({"WARNING"}, " ".join(results.warnings))
        else:
            self.report({"INFO"}, f"Solved {counted(len(results.model.members), 'member')}")


class FRAME_OT_clear_results(OnStructure, Operator):
    """Remove the results and their drawing"""

    bl_idname = "frame.clear_results"
    bl_label = "Clear Results"

    def run(self, context: Context) -> None:
        structure = context.view_layer.objects.active = active_structure(context)
        display.clear(structure)


class FRAME_PT_solve(StructurePanel, Panel):
    bl_label = "Solve"
    bl_order = 50

    def fill(self, layout: UILayout, context: Context, frame: Any, view: View) -> None:
        layout.prop(frame.structure, "shear")
        row = layout.row(align=True)
        row.scale_y = 1.5
        row.operator("frame.solve", icon="PLAY")
        if display.result_of(active_structure(context)):
            row.operator("frame.clear_results", text="", icon="TRASH")


CLASSES = FRAME_OT_solve, FRAME_OT_clear_results, FRAME_PT_solve
