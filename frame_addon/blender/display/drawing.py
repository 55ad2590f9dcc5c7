"""Drawing a structure's stored results as its settings ask."""

import bpy

from ...solver import Results
from .. import base
from . import mesh, nodes, objects, storage
from .colors import colors
from .quantities import COLOR_BY
from .shape import Field, Shape
from .sweep import Sweep

LEGEND = "frame_legend"  # on the result: what is drawn


def show(context: bpy.types.Context, structure: bpy.types.Object, results: Results) -> bpy.types.Object:
    """Store the results, and draw them as the object `<structure.name> Deformed`, which is returned."""
    result = objects.ensure_result(context, structure)
    storage.store(result, results, results.model.units.metres / base.metres_per_unit(context.scene))
    redraw(structure)
    return result


def clear(structure: bpy.types.Object) -> None:
    """Remove the structure's results and their drawing."""
    objects.remove_result(structure)


def legend(structure: bpy.types.Object) -> dict:
    """What is drawn: case, quantity, unit, low, high, negligible and automatic_scale. Empty without a result."""
    result = objects.result_of(structure)
    return result[LEGEND].to_dict() if result and LEGEND in result else {}


def redraw(structure: bpy.types.Object, colors_only: bool = False) -> None:
    results, result = storage.stored(structure), objects.result_of(structure)
    if results is None or result is None:
        return
    settings = structure.frame_display
    case = settings.chosen_case if settings.chosen_case in results else _first_loaded(results)
    shape = Shape(results.model, results.get(case))
    sweep, (name, field) = Sweep(shape), _field(shape, settings.chosen_quantity)
    with objects.writable_mesh(result) as data:
        if colors_only and mesh.fits(data, sweep):
            automatic = result[LEGEND]["automatic_scale"]
        else:
            mesh.write_shape(data, sweep, storage.stored_unit(result))
            automatic = shape.automatic_scale()
        mesh.write_colors(data, sweep, field.values, colors(field.values, field.limit, COLOR_BY[name].signed))
    result[LEGEND] = {
        "case": case,
        "quantity": name,
        "unit": COLOR_BY[name].unit(results.model.units),
        "low": field.low,
        "high": field.high,
        "negligible": field.negligible,
        "automatic_scale": automatic,
    }
    rescale(structure)


def rescale(structure: bpy.types.Object) -> None:
    if result := objects.result_of(structure):
        nodes.set_input(result, nodes.SCALE, structure.frame_display.scale)


def _first_loaded(results: Results) -> str:
    loaded = (name for name, case in results.items() if case.end_forces.any() or case.displacements.any())
    return next(loaded, next(iter(results), ""))


def _field(shape: Shape, chosen: str) -> tuple[str, Field]:
    """The chosen quantity or, until there is one, the first that is not zero."""
    names = [chosen] if chosen in COLOR_BY else list(COLOR_BY)
    for name in names:
        if not (field := shape.field(COLOR_BY[name])).negligible:
            return name, field
    return names[0], shape.field(COLOR_BY[names[0]])
