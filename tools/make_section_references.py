"""Write tests/sections/sectionproperties.json: python tools/make_section_references.py.

Needs sectionproperties==3.10.2. The shapes come from its own library, so none of this project's code is used.
"""

import json
from importlib import import_module
from pathlib import Path
from typing import Any

library: Any = import_module("sectionproperties.pre.library")
PLATES = {"h": 200, "b": 80, "tw": 5, "tf": 8}
THEIRS = {"d": 200, "b": 80, "t_w": 5, "t_f": 8, "r": 0, "n_r": 1}
CASES = [
    ("rectangle", {"h": 200, "b": 80}, library.rectangular_section(d=200, b=80)),
    ("circle", {"d": 50}, library.circular_section(d=50, n=96)),
    ("tube", {"d": 100, "t": 8}, library.circular_hollow_section(d=100, t=8, n=96)),
    ("box", {"h": 200, "b": 100, "t": 4}, library.rectangular_hollow_section(d=200, b=100, t=4, r_out=0, n_r=1)),
    ("I", PLATES, library.i_section(**THEIRS)),
    (
        "I",
        PLATES | {"b_bottom": 140, "tf_bottom": 10},
        library.mono_i_section(d=200, b_t=80, b_b=140, t_ft=8, t_fb=10, t_w=5, r=0, n_r=1),
    ),
    ("channel", PLATES, library.channel_section(**THEIRS)),
    ("tee", PLATES, library.tee_section(**THEIRS)),
    ("angle", {"h": 150, "b": 90, "t": 6}, library.angle_section(d=150, b=90, t=6, r_r=0, r_t=0, n_r=1)),
    (
        "Z",
        {"h": 200, "b": 80, "t": 5},
        library.rectangular_section(d=200, b=5)
        | library.rectangular_section(d=5, b=80).shift_section(0, 195)
        | library.rectangular_section(d=5, b=80).shift_section(-75, 0),
    ),
]


def measured(geometry: Any) -> dict[str, Any]:
    geometry.create_mesh(mesh_sizes=geometry.calculate_area() / 120)
    section = import_module("sectionproperties.analysis").Section(geometry)
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    (y, z), (sy, sz), moduli = section.get_c(), section.get_sc(), section.get_z()
    least_y, _, least_z, _ = geometry.calculate_extents()
    return {
        **dict(zip(("Iy", "Iz", "Iyz", "Ay", "Az"), (*section.get_ic(), *section.get_as()), strict=True)),
        "A": section.get_area(),
        "J": section.get_j(),
        "Wy": min(moduli[:2]),
        "Wz": min(moduli[2:]),
        "centroid": [y - least_y, z - least_z],
        "shear_centre": [sy - y, sz - z],
    }


if __name__ == "__main__":
    rows = [json.dumps({"shape": shape, "dimensions": sizes, **measured(found)}) for shape, sizes, found in CASES]
    path = Path(__file__).resolve().parent.parent / "tests" / "sections" / "sectionproperties.json"
    path.write_text("[\n" + ",\n".join(rows) + "\n]\n", encoding="utf-8")
