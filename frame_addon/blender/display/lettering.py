"""Texts as triangles, so that a saved file needs no font."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ..overlay.glyphs import Glyph

FONT = "Inter.woff2"  # that of Blender's own interface


@lru_cache(1024)
def lettering(text: str) -> Glyph:
    """One line in the plane z = 0, starting at the origin, in a font whose capitals are one unit high."""
    points, triangles = _outlined(text)
    return Glyph(points / _capital(), 0 * points, triangles)


def width(text: str) -> float:
    return float(lettering(text).points[:, 0].max(initial=0))


@lru_cache(1)
def _capital() -> float:
    return float(_outlined("H")[0][:, 1].max())


def _outlined(text: str) -> tuple[Any, Any]:
    curve: Any = bpy.data.curves.new("Frame Text", "FONT")
    made = [curve, item := bpy.data.objects.new("Frame Text", curve)]
    try:
        if (path := Path(bpy.utils.system_resource("DATAFILES", path="fonts"), FONT)).is_file():
            curve.font = bpy.data.fonts.load(str(path))
            made.append(curve.font)
        curve.body, curve.resolution_u = " ".join(text.split()), 3
        data = item.to_mesh()
        points, triangles = np.empty((len(data.vertices), 3), np.float32), np.empty((len(data.loop_triangles), 3), "i")
        data.vertices.foreach_get("co", points.ravel())
        data.loop_triangles.foreach_get("vertices", triangles.ravel())
        return points, triangles
    finally:
        bpy.data.batch_remove(made)
