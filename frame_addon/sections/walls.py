"""Shear flow in a thin-walled section, open or closed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model import Floats

Point = tuple[float, float]
Wall = tuple[Point, Point, float]  # the ends of its centre line, and its thickness


@dataclass(frozen=True, eq=False)
class Shear:
    """Each is a pair for y and z: the shear `areas`, the shear `centre`, and the `peak` stress per unit force."""

    areas: Floats
    centre: Floats
    peak: Floats


def shear_of(walls: Sequence[Wall]) -> Shear:
    """Walls join where their ends are equal.

    The flow is t times the slope of the warping, which closes round any cell, so the section does not twist.
    """
    joints, ends = np.unique(np.array([wall[:2] for wall in walls]).reshape(-1, 2) + 0.0, axis=0, return_inverse=True)
    first, last = np.eye(len(joints))[ends.reshape(-1, 2).T]
    t = np.array([wall[2] for wall in walls])
    chord = (last - first) @ joints
    length = np.linalg.norm(chord, axis=1)
    area = t * length
    centroid = area @ (first + last) @ joints / (2 * area.sum())
    a, b = first @ joints - centroid, last @ joints - centroid
    inertia = sum(p.T * area @ p for p in (a, b, a + b)) / 6
    # The rate at which bending stress changes along the member, under unit Vy and Vz, times each wall's area.
    rate_a, rate_b = (area[:, None] * p @ np.linalg.inv(inertia) for p in (a, b))
    out_a, out_b = (2 * rate_a + rate_b) / 6, (rate_a + 2 * rate_b) / 6
    stiffness = (last - first).T * (t / length) @ (last - first)
    warping = np.linalg.solve(stiffness[1:, 1:], (first.T @ out_a + last.T @ out_b)[1:])
    mean = (t / length)[:, None] * ((last - first)[:, 1:] @ warping)

    def flow(along: Floats) -> Floats:
        s = along[:, None, None]
        return np.asarray(mean + out_a - rate_a * s - (rate_b - rate_a) * s**2 / 2)

    points, weights = np.polynomial.legendre.leggauss(3)
    energy = np.einsum("s,w,swv->v", weights / 2, length / t, flow((points + 1) / 2) ** 2)
    torque = (a[:, 0] * chord[:, 1] - a[:, 1] * chord[:, 0]) @ mean
    peak = abs(flow(np.linspace(0, 1, 101)) / t[:, None]).max(axis=(0, 1))
    return Shear(1 / energy, centroid + np.array([torque[1], -torque[0]]), peak)
