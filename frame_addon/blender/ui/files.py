"""Importing and exporting."""

from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Operator

from ... import formats
from ...formats.registry import Job
from ...model import Model, ModelError
from ...model.checks import check
from ...model.panels import as_faces
from .. import storage
from ..base import active_structure, metres_per_unit
from ..editing import OnStructure, Reporting, make_rows
from .solving import current_model, current_results


def _glob(job: Job) -> Any:
    return StringProperty(default=";".join(f"*{ending}" for ending in formats.extensions(job)), options={"HIDDEN"})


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
    """Write the active structure's results to a file"""

    bl_idname = "frame.export_results"
    bl_label = "Export Results"
    bl_options = {"REGISTER"}
    suggestion = "_results.json"

    filter_glob: _glob("write_results")
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    def run(self, context: Context) -> None:
        formats.write_results(current_results(context, active_structure(context)), self.path)


CLASSES = FRAME_OT_import_model, FRAME_OT_export_model, FRAME_OT_export_results
