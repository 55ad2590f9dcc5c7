"""The outline that each section is drawn with."""

from dataclasses import dataclass

import numpy as np

from ...model import Floats, Model, Section


@dataclass(frozen=True, eq=False)
class Outline:
    """`points` (corners, 2) are local y and z about the centroid, anticlockwise. A `smooth` one is shaded round."""

    points: Floats
    smooth: bool


def outline(section: Section, thinnest: float, thickest: float, sides: int) -> Outline:
    """A shape of plausible size, kept between the two thicknesses.

    It is the rectangle with the section's radii of gyration or, where those are equal or unknown, a tube.
    """
    area, Iy, Iz = section.A, section.Iy or section.Iz, section.Iz or section.Iy
    if not (area and Iy and Iz):
        diameter = np.sqrt(4 * area / np.pi) if area else (64 * (Iy or 0) / np.pi) ** 0.25
    elif abs(Iy - Iz) < 0.01 * Iy:
        diameter = np.sqrt(8 * Iy / area)
    else:
        size = np.sqrt(12 * np.array([Iz, Iy]) / area)
        size *= np.clip(size.max(), thinnest, thickest) / size.max()
        corners = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
        return Outline(corners * np.maximum(size, size.max() / 5) / 2, smooth=False)
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    radius = np.clip(diameter, thinnest, thickest) / 2
    return Outline(radius * np.column_stack([np.cos(angles), np.sin(angles)]), smooth=sides > 4)


def outlines(model: Model, lengths: Floats, sides: int) -> list[Outline]:
    """One for each section: thick enough to show its colour, and thin enough to leave the structure readable."""
    size = model.size
    thinnest = min(0.009 * size, 0.07 * float(np.median(lengths)))
    return [outline(section, thinnest, 0.024 * size, sides) for section in model.sections]
