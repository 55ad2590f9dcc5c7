"""Stresses, deflections and envelopes against the closed forms of elementary beam theory."""

import numpy as np
import pytest
from pytest import approx

from frame_addon import solver
from random_frames import FIXED, IY, PINNED, A, E, chain, solved

L = 6.0
SIMPLE = {0: {"fix": ["ux", "uy", "uz", "rx"]}, 1: {"fix": ["uy", "uz"]}}


def peak(section, supports, loads):
    document = chain([(0, 0, 0), (L, 0, 0)], supports, loads)
    document["sections"]["s"], document["materials"]["m"]["fy"] = section, 235e3
    results = solved(document)
    stress, at = solver.peak_stresses(results.model, results["load"])
    assert solver.utilisation(results.model, slice(None), stress) == approx(stress / 235e3, nan_ok=True)
    return stress[0], at[0]


def test_a_rectangle_adds_axial_stress_and_both_moments_at_a_corner():
    b, h = 0.1, 0.3
    loads = {"distributed": [{"member": "0", "force": [0, 1, -4]}], "nodal": [{"node": "1", "force": [-30, 0, 0]}]}
    stress, at = peak({"shape": "rectangle", "b": b, "h": h}, SIMPLE, loads)
    assert (stress, at) == approx((30 / (b * h) + L**2 / 8 * (4 * 6 / (b * h**2) + 6 / (h * b**2)), 0.5))


def test_a_shaft_in_bending_and_torsion():
    d = 0.1
    stress, _ = peak({"shape": "circle", "d": d}, {0: FIXED}, {"nodal": [{"node": "1", "moment": [2, 3, 4]}]})
    assert stress == approx(32 / (np.pi * d**3) * np.sqrt(3**2 + 4**2 + 0.75 * 2**2))


def test_the_peak_under_a_triangular_load_lies_between_stations():
    loads = {"distributed": [{"member": "0", "force": [0, 0, 0], "force_end": [0, 0, -6]}]}
    stress, at = peak({"shape": "rectangle", "b": 0.1, "h": 0.2}, SIMPLE, loads)
    assert (stress, at) == approx((6 * L**2 / (9 * 3**0.5) / (0.1 * 0.2**2 / 6), 3**-0.5), rel=1e-3)


def test_an_angle_bends_about_its_principal_axes():
    """Thin equal legs b, t under a moment about one leg: Iy = 5b³t/24 and Iyz = b³t/8 give 4.5M/b²t at a toe."""
    b, t = 0.2, 0.0005
    stress, _ = peak(
        {"shape": "angle", "b": b, "h": b, "t": t}, {0: FIXED}, {"nodal": [{"node": "1", "moment": [0, 1, 0]}]}
    )
    assert stress == approx(4.5 / (b**2 * t), rel=0.01)


def test_numbers_alone_give_only_axial_stress():
    section = {"A": A, "I": IY, "J": IY}
    assert peak(section, {0: FIXED}, {"nodal": [{"node": "1", "force": [5, 0, 0]}]})[0] == approx(5 / A)
    assert np.isnan(peak(section, {0: FIXED}, {"nodal": [{"node": "1", "force": [5, 0, 1]}]})[0])


@pytest.mark.parametrize("cuts", [[], [1.0, 2.5]])
@pytest.mark.parametrize(("held", "coefficient"), [(True, 5 / 384), (False, 1 / 8)])
def test_span_ratio_of_a_beam_and_a_cantilever(cuts, held, coefficient):
    places = [0, *cuts, L]
    supports = {0: PINNED, len(cuts) + 1: PINNED} if held else {0: FIXED}
    loads = {"distributed": [{"member": str(m), "force": [0, 0, -2]} for m in range(len(cuts) + 1)]}
    document = chain([(x, 0, 0) for x in places], supports, loads, type="plane_frame")
    document["members"]["0"]["nodes"].reverse()
    results = solved(document)
    sag = coefficient * 2 * L**4 / (E * IY)
    assert solver.span_ratios(results.model, results["load"]) == approx(L / sag)
    assert solver.largest_displacements(results["load"])[0].max() == approx(sag)
    assert solver.mass(results.model) == approx(77e3 * A * L / 9.80665)


def test_the_envelope_names_what_governs():
    loads = {"distributed": [{"member": "0", "force": [0, 0, -2]}]}
    combinations = {"down": {"load": 1.5}, "up": {"load": -0.5}}
    found = solver.envelope(solved(chain([(0, 0, 0), (L, 0, 0)], SIMPLE, loads, combinations=combinations)))
    assert (found.max[0, 4], found.min[0, 4]) == approx((1.5 * L**2 / 4, -0.5 * L**2 / 4))
    assert (found.max_case[0, 4], found.min_case[0, 4]) == ("down", "up")
