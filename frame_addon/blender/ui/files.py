"""Importing and exporting."""

from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Operator, Panel, UILayout

from ... import formats
from ...formats.files import write_text
from ...formats.registry import Job
from ...model import Model, ModelError
from ...model.checks import check
from ...model.panels import as_faces
from ...report import report_html
from .. import display, storage
from ..base import active_structure, metres_per_unit
from ..editing import OnStructure, Reporting, View, make_rows
from ..fields import StructurePanel
from .solving import current_model, current_results

PAGES = (".html", ".htm")


def _glob(job: Job, *more: str) -> Any:
    endings = (*formats.extensions(job), *more)
    return StringProperty(default=";".join(f"*{ending}" for ending in endings), options={"HIDDEN"})


def _write_report(context: Context, path: Path) -> None:
    structure = active_structure(context)
    write_text(path, [report_html(current_results(context, structure), structure.name)])


class OnFile:
    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})
    suggestion: ClassVar[str] = ""  # the end of a new file's name

    @property
    def path(self) -> Path:
        if not self.filepath:
            raise ModelError("No file was named.")
        return Path(bpy.path.abspath(self.filepath))

    def invoke(self: Any, context: Context, event: Event) -> set[Any]:
        if self.filepath and not self.suggestion:
            return self.execute(context)
        if self.suggestion:
            self.filepath = self.filepath or bpy.path.clean_name(active_structure(context).name) + self.suggestion
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def add_structure(context: Context, name: str, model: Model) -> None:
    """Put the model in the scene as the active and only selected object."""
    model = as_faces(model)
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    mesh = storage.create(name, model, model.units.metres / metres_per_unit(context.scene))
    make_rows(mesh, model)
    for other in context.view_layer.objects.selected:
        other.select_set(False)
    obj = bpy.data.objects.new(name, mesh)
    context.collection.objects.link(obj)
    obj.select_set(True)
    context.view_layer.objects.active = obj


class FRAME_OT_import_model(OnFile, Reporting, Operator):
    """Make a new structure from a model file"""

    bl_idname = "frame.import_model"
    bl_label = "Import Model"

    filter_glob: _glob("read_model")

    def run(self, context: Context) -> None:
        model = formats.read_model(self.path)
        add_structure(context, self.path.stem, model)
        if model.warnings:
            self.report({"WARNING"}, " ".join(model.warnings))


class FRAME_OT_export_model(OnFile, OnStructure, Operator):
    """Write the active structure, with its modifiers applied, to a model file"""

    bl_idname = "frame.export_model"
    bl_label = "Export Model"
    bl_options = {"REGISTER"}
    suggestion = ".json"

    filter_glob: _glob("write_model")
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    def run(self, context: Context) -> None:
        model = current_model(context, active_structure(context))
        check(model)
        formats.write_model(model, self.path)


class FRAME_OT_export_results(OnFile, OnStructure, Operator):
    """Write the active structure's results as JSON (.json), as tables (.csv) or as the report (.html)"""

    bl_idname = "frame.export_results"
    bl_label = "Export Results"
    bl_options = {"REGISTER"}
    suggestion = "_results.json"

    filter_glob: _glob("write_results", *PAGES)
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    def run(self, context: Context) -> None:
        ending, tables = self.path.suffix.strip().lower(), formats.extensions("write_results")
        if ending in PAGES:
            _write_report(context, self.path)
        elif ending in tables:
            formats.write_results(current_results(context, active_structure(context)), self.path)
        else:
            endings = f"{', '.join(tables)} or {PAGES[0]}"
            raise ModelError(f"Cannot write results to '{self.path}': the name must end in {endings}.")


class FRAME_OT_export_report(OnFile, OnStructure, Operator):
    """Write the calculation report as one web page, and open it"""

    bl_idname = "frame.export_report"
    bl_label = "Export Report"
    bl_options = {"REGISTER"}
    suggestion = "_report.html"

    filter_glob: StringProperty(default="*.html;*.htm", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    show: BoolProperty(name="Open in Browser", description="Open the page once it is written", default=True)

    def run(self, context: Context) -> None:
        if self.path.suffix.lower() not in PAGES:
            raise ModelError(f"Cannot write the report to '{self.path}': the name must end in .html.")
        _write_report(context, self.path)
        self.report({"INFO"}, f"Wrote {self.path}")
        if self.show and not bpy.app.background:
            bpy.ops.wm.url_open(url=self.path.resolve().as_uri())


class FRAME_PT_export(StructurePanel, Panel):
    bl_label = "Export"
    bl_order = 90

    def fill(self, layout: UILayout, context: Context, frame: Any, view: View) -> None:
        row = layout.row(align=True)
        solved = row.row(align=True)
        solved.enabled = bool(display.result_of(active_structure(context)))
        solved.operator("frame.export_report", text="Report")
        solved.operator("frame.export_results", text="Results")
        row.operator("frame.export_model", text="Model")


CLASSES = FRAME_OT_import_model, FRAME_OT_export_model, FRAME_OT_export_results, FRAME_OT_export_report, FRAME_PT_export
