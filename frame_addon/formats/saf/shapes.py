"""SAF's parametric shapes, as ours or as outlines."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...model import Floats, ModelError, Section
from ...sections import outline, properties, shape_section
from ...sections.polygons import moments
from ...sections.shapes import rectangle

# Our shape, and our names for its parameters in SAF's order. The first that fits a section is the one written.
PARAMETRIC = {
    "Rectangle": ("rectangle", "h b"),
    "Circle": ("circle", "d"),
    "Pipe": ("tube", "d t"),
    "I rolled": ("I", "h b tf tw r"),
    "I rolled asymmetric": ("I", "h tw b b_bottom tf tf_bottom r"),
    "I section": ("I", "h b b_bottom tf_bottom tf tw"),
    "T section": ("tee", "h b tf tw"),
    "Tube": ("box", "h b t r r2"),
    "Box": ("box", "b tw h tf tf"),
    "Channel": ("channel", "h b tf tw r"),
    "U section": ("channel", "h b tf tw"),
    "Angle": ("angle", "h b t r r2"),
    "T tee": ("tee", "h b tf tw r"),
    "Z zee": ("Z", "h b tf tw r -"),
    "L section": ("", "h b tf tw"),
    "L section opposite": ("", "h b tf tw"),
    "Double rectangle": ("", "b h gap"),
    "Triple rectangle": ("", "b h gap"),
    "I section with haunch": ("", "h b tf tw rise run"),
    "Oval": ("", "h b"),
}
UPSIDE_DOWN = ("T tee", "Z zee", "L section opposite")  # against our shapes


@dataclass(frozen=True, eq=False)
class Profile:
    """A section, with the least and then the greatest y and z of its outline, if that is known."""

    section: Section
    bounds: Floats | None = None

    def flipped(self, y: int, z: int) -> "Profile":
        """Mirrored where `y` or `z` is -1. A shape that no longer looks like ours is kept as numbers alone."""
        if self.bounds is None or y == z == 1:
            return self
        bounds = np.sort(self.bounds * (y, z), axis=0)
        section = replace(self.section, Iyz=self.section.Iyz * y * z + 0.0)
        if section.Iyz != self.section.Iyz or not np.allclose(bounds, self.bounds, 1e-6, 0):
            section = replace(section, shape=None, dimensions={}, catalogue=None)
        return Profile(section, bounds)


def profile_of(section: Section) -> Profile:
    found = properties(section)
    return Profile(section, np.array([found.fibres.min(axis=0), found.fibres.max(axis=0)]) if found else None)


def outlined(loops: list[Floats], J: float | None = None) -> Profile:
    """The profile inside anticlockwise loops and outside clockwise ones."""
    with np.errstate(all="ignore"):
        A, centroid, Iy, Iz, Iyz = moments(loops)
    if not (A > 0 and Iy > 0 and Iy * Iz > Iyz * Iyz):
        raise ModelError("its outline encloses no area, or runs clockwise")
    points = np.concatenate(loops) - centroid
    section = Section("", A, Iy, Iz, J, Iyz=Iyz if abs(Iyz) > 1e-9 * (Iy + Iz) else 0.0)
    return Profile(section, np.array([points.min(axis=0), points.max(axis=0)]))


def parametric(name: str, sizes: list[float]) -> Profile:
    """Raises ModelError if the sizes are impossible, or describe a shape that we do not have."""
    shape, keys = PARAMETRIC[name]
    given = dict(zip(keys.split(), sizes, strict=True))
    if name == "Box" and sizes[3] != sizes[4]:
        raise ModelError("its top and bottom walls differ")
    given.pop("-", None)
    if not all(size > 0 for key, size in given.items() if key not in ("r", "r2", "gap", "rise", "run")):
        raise ModelError("a size is zero")
    profile = profile_of(shape_section("", shape, given)) if shape else _OUTLINES[name](**given)
    return profile.flipped(1, -1 if name in UPSIDE_DOWN else 1)


def parameters(section: Section) -> tuple[str, list[float]] | None:
    """The SAF shape that has all of the section's dimensions, and its parameters."""
    given = {key: size for key, size in section.dimensions.items() if size or key == "r2"}
    if section.shape == "box" and given["tw"] == given["tf"]:
        given["t"], _ = given.pop("tw"), given.pop("tf")
        given.setdefault("r2", max(given.get("r", 0) - given["t"], 0))
    usual = {"b_bottom": given.get("b", 0), "tf_bottom": given.get("tf", 0), "r": 0, "r2": 0}
    for name, (shape, keys) in PARAMETRIC.items():
        if shape == section.shape and name not in UPSIDE_DOWN and {*given} <= {*keys.split()} <= {*given, *usual}:
            return name, [(usual | given)[key] for key in keys.split()]
    return None


def written_bounds(section: Section) -> Floats | None:
    """The bounds that a reader will find. A shape that SAF lacks is written as its outline."""
    loops = None if section.catalogue or parameters(section) else outline(section, 2)
    return (outlined(loops) if loops else profile_of(section)).bounds


def _ell(h: float, b: float, tf: float, tw: float) -> Profile:
    if tf == tw:
        return profile_of(shape_section("", "angle", {"h": h, "b": b, "t": tf}))
    if tf >= h or tw >= b:
        raise ModelError("a leg is thicker than the other is long")
    return outlined([np.array([(0, 0), (b, 0), (b, tf), (tw, tf), (tw, h), (0, h)])])


def _planks(count: int, b: float, h: float, gap: float) -> Profile:
    plank = np.array([(0, 0), (b, 0), (b, h), (0, h)])
    return outlined([plank + np.array([i * (b + gap), 0]) for i in range(count)], count * rectangle(h, b).J)


def _haunched(h: float, b: float, tf: float, tw: float, rise: float, run: float) -> Profile:
    if 2 * (tf + rise) > h or tw + 2 * run > b:
        raise ModelError("its haunches do not fit")
    inner = h / 2 - tf
    quarter = np.array([(tw / 2, inner - rise), (tw / 2 + run, inner), (b / 2, inner), (b / 2, h / 2)])
    half = np.concatenate([quarter[::-1] * (1, -1), quarter])
    return outlined([np.concatenate([half, -half])])


def _oval(h: float, b: float) -> Profile:
    """Half circles of diameter h, with b between their centres."""
    angles = np.linspace(-np.pi / 2, np.pi / 2, 257)
    end = np.column_stack([b / 2 + h / 2 * np.cos(angles), h / 2 * np.sin(angles)])
    return outlined([np.concatenate([end, -end])])


_OUTLINES: dict[str, Callable[..., Profile]] = {
    "L section": _ell,
    "L section opposite": _ell,
    "Double rectangle": lambda **sizes: _planks(2, **sizes),
    "Triple rectangle": lambda **sizes: _planks(3, **sizes),
    "I section with haunch": _haunched,
    "Oval": _oval,
}
