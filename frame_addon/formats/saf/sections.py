"""Cross-sections: the workbook's own constants, and those of the shape where it gives none."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...model import ModelError, Section
from ...sections import catalogue_section
from .rows import CHANGES, Named, Row
from .schema import CONSTANTS, SYSTEMS, key_of
from .settings import Axes
from .shapes import PARAMETRIC, Profile, outlined, parametric, profile_of

KINDS = ("Parametric", "Manufactured", "Compound", "General", "Numerical")
AGREEMENT = 0.05  # between a stated constant and the shape's
FLIPS = {"10": (-1, 1), "11": (1, -1), "12": (-1, -1), "13": (-1, 1)}  # by form code, against our angles and channels
UNSYMMETRIC = ("4", "10", "11", "12", "16", "17", "lsection", "lsectionopposite", "zsection", "coldformedzee")
_SHAPES = {key_of(name): name for name in PARAMETRIC}


def read_section(row: Row, outlines: Named, axes: Axes) -> Profile:
    book, stated = row.sheet.book, _stated(row, axes)
    try:
        profile = _profile(row, outlines, axes)
    except ModelError as error:
        _note_unknown(row, stated, str(error).rstrip("."))
        return Profile(Section(row.name, **stated))
    own = profile.section
    if any(_differs(stated[key], getattr(own, key)) for key in {"A", "Iy", "Iz"} & {*stated}):
        if skew := own.Iyz and "Iyz" not in stated:  # they are then most likely about the principal axes
            stated = {key: value for key, value in stated.items() if key not in ("Iy", "Iz")}
        used = "The shape's second moments were used." if skew else "The stated values were used."
        book.note("Sections whose stated A, Iy or Iz is over 5% from their shape's", row.name, used)
    section = replace(own, name=row.name, **stated)
    if section.J is None and section.A and section.Iy and section.Iz:
        section = replace(section, J=section.A**4 / (4 * math.pi**2 * (section.Iy + section.Iz)))
        effect = "That is rough for thin walls, and far too low for hollow sections. Give It where torsion matters."
        book.note("Sections without It, for which A⁴ / 4π²(Iy + Iz) was taken", row.name, effect)
    return Profile(section, profile.bounds)


def _differs(stated: float, own: float) -> bool:
    return abs(stated - own) > AGREEMENT * own


def _stated(row: Row, axes: Axes) -> dict[str, Any]:
    """Some programs write zero for a constant that they do not state."""
    stated = {key: size for name, key in CONSTANTS.items() if key != "Iyz" and (size := row.size(name, 0.0)) > 0}
    if row.has("Iyz"):
        stated["Iyz"] = row.number("Iyz") * (1 if axes.local[1, 1] else -1)
    swapped = {} if axes.local[1, 1] else {"Iy": "Iz", "Iz": "Iy", "Ay": "Az", "Az": "Ay"}
    return {swapped.get(key, key): value for key, value in stated.items()}


def _note_unknown(row: Row, stated: dict[str, Any], why: str) -> None:
    book, name = row.sheet.book, f"{row.name}: {why}"
    if "Iyz" in stated:
        return
    if not stated:
        book.note("Sections that could not be identified", name, "They are empty: give them values before solving.")
    elif row.text("Form code", "") in UNSYMMETRIC or key_of(row.text("Shape", "")) in UNSYMMETRIC:
        effect = f"Their skew bending (Iyz) is left out. {CHANGES}"
        book.note("Unsymmetric sections known by their stated constants alone", name, effect)
    else:
        book.note("Sections known by their stated constants alone", name, "They are taken to be symmetric.")


def _profile(row: Row, outlines: Named, axes: Axes) -> Profile:
    """Raises ModelError with why the shape is not known."""
    kind, name = row.choice("Cross-section type", KINDS, ""), row.text("Profile", "")
    mirror, code = -1 if axes.mirrored else 1, row.text("Form code", "")
    if kind == "Parametric" or (not kind and row.has("Shape")):
        return _parametric(row).flipped(mirror, 1)
    if kind == "Compound":
        raise ModelError(f"compound of {name}")
    if kind in ("Manufactured", "") and name and not (code == "0" and row.has("Iyz")):
        try:
            listed = profile_of(catalogue_section(name, SYSTEMS[row.sheet.book.system]))
            return listed.flipped(*FLIPS.get(code, (1, 1))).flipped(mirror, 1)
        except ModelError:
            if name not in outlines.names.rows:
                raise ModelError(f"no {name} in the catalogue") from None
    if (index := outlines.names.rows.get(name)) is None:
        raise ModelError("no outline")
    return _general(outlines.rows[index], row.name, axes)


def _parametric(row: Row) -> Profile:
    if (shape := _SHAPES.get(key_of(row.text("Shape")))) is None:
        raise ModelError(f"unknown shape {row.text('Shape')}")
    sizes = row.numbers("Parameters", count=len(PARAMETRIC[shape][1].split()))
    if any(size < 0 for size in sizes):
        row.fault("Parameters", "a size must not be negative")
    if not all(size >= 0 for size in sizes):
        raise ModelError("faulty parameters")
    return parametric(shape, sizes)


def _general(row: Row, section: str, axes: Axes) -> Profile:
    loops, materials = [], set()
    for number in row.numbered("Polygon contour"):
        column = f"Polygon contour {number}"
        points = [row.numbers(column, point, 2) for point in row.text(column).split("|") if point.strip()]
        if len(points) < 3:
            row.fault(column, "expected at least three points, as in 0;0|100;0|0;50")
            raise ModelError("faulty outline")
        loops.append(np.array(points) @ axes.local[1:, 1:].T)
        materials.add(row.text(f"Material name {number}", ""))
    if not loops:
        raise ModelError("no outline")
    if len(materials - {""}) > 1:
        row.sheet.book.note("Sections of several materials, taken as all of the first", section)
    return outlined(loops)
