"""Small files that need the reading options."""

from pathlib import Path

import ezdxf

TIP = -1000 * 2000**3 / (3 * 200_000 * 1e6)  # the cantilever's PL³/3EI
CANTILEVER = """A cantilever, 2000 long
2
1 0 0 0 0
2 2000 0 0 0
1
1 1 1 1 1 1 1
1
1 1 2 1000 800 800 2e6 1e6 4e6 200000 80000 0 7.85e-9
0 0 10 1 -1
1
0 0 0
1
2 0 0 -1000 0 0 0
0 0 0 0 0
0
"""


def write_files(folder: Path):
    """Write arm.3dd, and knee.dxf: a column 3000 high and a beam that starts 3 from its top, with no unit."""
    (folder / "arm.3dd").write_text(CANTILEVER)
    drawing = ezdxf.new(units=0)
    drawing.modelspace().add_line((0, 0, 0), (0, 0, 3000))
    drawing.modelspace().add_line((3, 0, 3000), (6000, 0, 3000))
    drawing.saveas(folder / "knee.dxf")
