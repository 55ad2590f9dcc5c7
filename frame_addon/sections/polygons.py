"""Plane polygons, as (corners, 2) arrays of y and z."""

import math
from collections.abc import Sequence

import numpy as np

from ..model import Floats, ModelError

Corner = tuple[float, float, float]  # y, z, and the radius that rounds it


def rounded(corners: Sequence[Corner], steps: int) -> Floats:
    """The polygon with each rounded corner in `steps` straight pieces. With none, the corners stay sharp."""
    points, radii = np.array([complex(y, z) for y, z, _ in corners]), np.array(corners)[:, 2]
    if steps and radii.any():
        sides = np.roll(points, -1) - points
        arriving = np.roll(sides / abs(sides), 1)
        turns = np.angle(sides / arriving)
        setbacks = radii * np.tan(abs(turns) / 2)
        if (setbacks + np.roll(setbacks, -1) > abs(sides) * (1 + 1e-9)).any():
            raise ModelError("a corner radius (r or r2) is too large to fit")
        spokes = -1j * np.sign(turns) * radii * arriving
        swept = np.exp(1j * np.outer(turns, np.linspace(0, 1, steps + 1))) - 1
        points = ((points - setbacks * arriving)[:, None] + spokes[:, None] * swept).ravel()
        points = points[abs(points - np.roll(points, 1)) > 1e-9 * abs(sides).max()]
    return np.column_stack([points.real, points.imag])


def circle(diameter: float, sides: int) -> Floats:
    angles = np.arange(sides) * 2 * math.pi / sides
    return diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])


def moments(loops: Sequence[Floats]) -> tuple[float, Floats, float, float, float]:
    """Area, centroid, and Iy, Iz and Iyz about it. Clockwise loops are holes."""
    start, end = np.concatenate(loops), np.concatenate([np.roll(loop, -1, axis=0) for loop in loops])
    twice = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    area = twice.sum() / 2
    centroid = twice @ (start + end) / (6 * area)
    second = sum(p.T * twice @ p for p in (start, end, start + end)) / 24 - area * np.outer(centroid, centroid)
    return float(area), centroid, float(second[1, 1]), float(second[0, 0]), float(second[0, 1])


def convex_hull(points: Floats) -> Floats:
    """Anticlockwise, by the monotone chain."""
    ordered = sorted(map(tuple, points.tolist()))
    hull = []
    for run in ordered, ordered[::-1]:
        chain: list[complex] = []
        for point in (complex(*pair) for pair in run):
            while len(chain) > 1 and ((point - chain[-1]) * (chain[-1] - chain[-2]).conjugate()).imag <= 0:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return np.array([(point.real, point.imag) for point in hull])
