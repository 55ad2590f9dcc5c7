"""A small picture of a section, with y to the right and z up, its centroid and its shear centre."""

from typing import Any

import bpy.utils.previews
import numpy as np

from ...model import Floats, Section
from ...sections import outline, properties

PIXELS, SAMPLES, MOST_KEPT = 128, 3, 64
STEEL, CENTROID, SHEAR_CENTRE = (0.62, 0.72, 0.85), (1.0, 1.0, 1.0), (1.0, 0.55, 0.1)
_collections: list[Any] = []


def _inside(loops: list[Floats], y: Floats, z: Floats) -> Any:
    """(z, y), by the even-odd rule."""
    inside = np.zeros((len(z), len(y)), bool)
    for loop in loops:
        for (y0, z0), (y1, z1) in zip(loop, np.roll(loop, -1, axis=0), strict=True):
            rows = (z0 > z) != (z1 > z)
            inside[rows] ^= y < (y0 + (z[rows, None] - z0) * (y1 - y0) / ((z1 - z0) or 1))
    return inside


def picture(loops: list[Floats], shear_centre: Floats) -> Floats:
    """(rows from the bottom, columns, RGBA), premultiplied."""
    points = np.vstack([loops[0], shear_centre])
    low, high = points.min(axis=0), points.max(axis=0)
    size = 1.1 * (high - low).max()
    y, z = (low + high)[:, None] / 2 + size * np.linspace(-0.5, 0.5, PIXELS * SAMPLES)
    image = np.zeros((len(z), len(y), 4), np.float32)
    image[_inside(loops, y, z)] = *STEEL, 1
    for (at_y, at_z), radius, color in (shear_centre, 0.036, SHEAR_CENTRE), ((0, 0), 0.02, CENTROID):
        image[np.hypot(y - at_y, z[:, None] - at_z) < radius * size] = *color, 1
    return np.asarray(image.reshape(PIXELS, SAMPLES, PIXELS, SAMPLES, 4).mean(axis=(1, 3)))


def icon(section: Section) -> int:
    """0 for a section that has no shape."""
    loops, found = outline(section, 2), properties(section)
    if loops is None or found is None:
        return 0
    if not _collections:
        _collections.append(bpy.utils.previews.new())
    previews, key = _collections[0], str(hash((section.shape, *section.dimensions.items())))
    if key not in previews:
        if len(previews) >= MOST_KEPT:
            previews.clear()
        preview = previews.new(key)
        preview.image_size = PIXELS, PIXELS
        preview.image_pixels_float.foreach_set(picture(loops, found.shear_centre).ravel())
    return int(previews[key].icon_id)


def release() -> None:
    while _collections:
        bpy.utils.previews.remove(_collections.pop())
