import bpy
import pytest

from driving import load, solved
from random_frames import FIXED, chain


@pytest.mark.parametrize(
    ("operator", "name", "text"),
    [
        ("export_report", "x.html", "10 kN·m"),  # PL
        ("export_results", "x.HTML", "10 kN·m"),
        ("export_results", "x.csv", "uz [m]"),
    ],
)
def test_results_are_exported_until_they_are_stale(tmp_path, operator, name, text):
    loads = {"nodal": [{"node": "1", "force": [0, 0, -5]}]}
    structure = load(chain([(0, 0, 0), (2, 0, 0)], {0: FIXED}, loads))
    export, path = getattr(bpy.ops.frame, operator), tmp_path / name
    solved()
    export(filepath=str(path))
    written = path.read_text(encoding="utf-8")
    assert text in written
    with pytest.raises(RuntimeError, match=r"must end in.*\.html"):
        export(filepath=str(tmp_path / "x.doc"))
    structure.data.vertices[1].co.x = 3
    structure.data.update()
    with pytest.raises(RuntimeError, match="out of date"):
        export(filepath=str(path))
    assert path.read_text(encoding="utf-8") == written
