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
from ..fields import StructurePanel, counted, draw_paragraph
from ..overlay import status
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
            status.refuse(structure, evaluated.model, error)
            raise
        status.accept(structure)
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


class FRAME_OT_show_mechanism(OnStructure, Operator):
    """Set the mechanism that Solve found moving again"""

    bl_idname = "frame.show_mechanism"
    bl_label = "Show It Moving"
    bl_options = {"INTERNAL"}

    def run(self, context: Context) -> None:
        status.replay(active_structure(context))


class FRAME_PT_solve(StructurePanel, Panel):
    bl_label = "Solve"
    bl_order = 1

    def fill(self, layout: UILayout, context: Context, frame: Any, view: View) -> None:
        structure, depsgraph = active_structure(context), context.view_layer.depsgraph
        layout.prop(frame.structure, "shear")
        row = layout.row(align=True)
        row.scale_y = 1.5
        row.operator("frame.solve", icon="PLAY")
        if display.result_of(structure):
            row.operator("frame.clear_results", text="", icon="TRASH")
        if refusal := status.refusal(structure, depsgraph):
            box = layout.box()
            draw_paragraph(box, context, refusal.message, "ERROR")
            if refusal.movement is not None:
                box.operator("frame.show_mechanism", icon="FILE_REFRESH")
        if status.out_of_date(structure, depsgraph):
            box = layout.box()
            box.alert = True
            draw_paragraph(box, context, status.OUT_OF_DATE, "ERROR")
        if (results := display.stored(structure)) is not None:
            column = layout.column(align=True)
            for name in ("case", "quantity", "diagram") if results else ():
                column.prop(structure.frame_display, name)
            count = len(results.warnings)
            text = f"Results, with {counted(count, 'warning')}" if count else "More Display Options"
            layout.popover("FRAME_PT_results", text=text, icon="ERROR" if count else "NONE")


CLASSES = FRAME_OT_solve, FRAME_OT_clear_results, FRAME_OT_show_mechanism, FRAME_PT_solve
