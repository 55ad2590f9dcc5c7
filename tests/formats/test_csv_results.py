import csv
import json
from dataclasses import replace

import pytest

from frame_addon import ModelError, write_results
from frame_addon.__main__ import main
from frame_addon.formats.csv_results import cell
from random_frames import IY, PINNED, E, chain, solved


def beam():
    """Simply supported, with L = 4 and P = 8 at a quarter of the span."""
    loads = {"point": [{"member": "0", "at": 0.25, "force": [0, 0, -8]}]}
    return chain([(0, 0, 0), (4, 0, 0)], {0: PINNED, 1: {"fix": ["uz"]}}, loads, type="plane_frame")


def column(path, header):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row[header] for row in csv.DictReader(file)]


def values(path, header):
    return [float(text) for text in column(path, header)]


def test_the_tables_hold_the_closed_forms(tmp_path):
    """Reactions Pb/L and Pa/L, the moment Pab/L, and the end slope Pab(L + b)/6EIL."""
    write_results(solved(beam()), tmp_path / "x.csv")
    assert values(tmp_path / "x.csv", "ry [rad]")[0] == pytest.approx(8 * 3 * 7 / (24 * E * IY))
    assert values(tmp_path / "x_reactions.csv", "Fz [kN]") == pytest.approx([6, 2])
    assert values(tmp_path / "x_end_forces.csv", "Fz [kN]") == pytest.approx([6, 2])
    along = tmp_path / "x_along_members.csv"
    x = values(along, "x [m]")
    assert x == pytest.approx([0, 0.4, 0.8, 1, 1, 1.2, 1.6, 2, 2.4, 2.8, 3.2, 3.6, 4])
    assert values(along, "Vz [kN]") == pytest.approx([6] * 4 + [-2] * 9)
    assert values(along, "My [kN*m]") == pytest.approx([min(6 * at, 2 * (4 - at)) for at in x], abs=1e-9)
    assert values(tmp_path / "x_member_extremes.csv", "max My [kN*m]") == pytest.approx([6])
    assert column(tmp_path / "x_member_extremes.csv", "utilisation [-]") == [""]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", " =1", "\t1"])
def test_a_name_is_no_formula(name):
    assert next(csv.reader([cell(name)]))[0] == f"'{name}"


def test_names_come_back_whole(tmp_path):
    name = 'banana, "梁"\n2'
    write_results(solved(json.loads(json.dumps(beam()).replace('"0"', json.dumps(name)))), tmp_path / "x.csv")
    assert column(tmp_path / "x.csv", "node") == [name, "1"]


def test_a_failed_write_leaves_every_old_table_whole(tmp_path):
    def full(case):
        raise OSError(28, "No space left on device")

    results = solved(beam())
    write_results(results, tmp_path / "x.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    results.cases["load"] = replace(results["load"], name="new", trace=full)
    with pytest.raises(ModelError, match="no space"):
        write_results(results, tmp_path / "x.csv")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_command_writes_tables_and_the_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.json").write_text(json.dumps(beam()))
    assert main(["solve", "m.json", "--csv", "m.json"]) == 2
    assert "needs a folder" in capsys.readouterr().err
    assert main(["solve", "m.json", "--csv", "new/tables", "--report", "r.html"]) == 0
    assert values(tmp_path / "new/tables/reactions.csv", "Fz [kN]") == pytest.approx([6, 2])
    assert "<h1>m</h1>" in (tmp_path / "r.html").read_text(encoding="utf-8")
