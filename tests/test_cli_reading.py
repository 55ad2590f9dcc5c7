"""The options --units and --tolerance."""

import json
from pathlib import Path

import pytest

from frame_addon import read_model
from frame_addon.cli import main
from frame_addon.model import Units
from unitless_files import TIP, write_files


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)


@pytest.mark.parametrize("units", ["mm,kN", "MM, kn", "mm kN"])
def test_units_label_the_closed_form_and_do_not_convert_it(units, capsys):
    assert main(["solve", "arm.3dd", "--units", units, "--json", "out.json"]) == 0
    assert "in mm and kN" in capsys.readouterr().out
    assert json.loads(Path("out.json").read_text())["cases"]["1"]["displacements"]["2"][2] == pytest.approx(TIP)


@pytest.mark.parametrize(("tolerance", "nodes"), [("0.002", 4), ("0.004", 3)])
def test_the_tolerance_is_in_metres(tolerance, nodes):
    assert main(["convert", "knee.dxf", "out.json", "--units", "mm,kN", "--tolerance", tolerance]) == 0
    model = read_model("out.json")
    assert (len(model.nodes.xyz), model.units) == (nodes, Units("mm", "kN"))


@pytest.mark.parametrize(("tolerance", "warned"), [("0.002", True), ("0.004", False)])
def test_a_gap_that_is_just_missed_is_reported(tolerance, warned, capsys):
    main(["convert", "knee.dxf", "out.json", "--units", "mm,N", "--tolerance", tolerance])
    assert ("Not joined: 2 ends up to 3 mm from another" in capsys.readouterr().out) == warned


def test_a_wide_gap_is_given_in_plain_figures(capsys):
    main(["convert", "knee.dxf", "out.json", "--units", "mm,N", "--tolerance", "5"])
    assert "gap of up to 3000 mm" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("arm.3dd --units in", "needs a length and a force"),
        ("arm.3dd --units N,mm", "Unknown length unit 'N'"),
        ("arm.3dd --units m,mN", "Unknown force unit 'mN'"),
        ("arm.3dd --tolerance 0.01", "takes no tolerance"),
        ("knee.dxf --tolerance -1", "not negative"),
        ("knee.dxf --tolerance nan", "not negative"),
    ],
)
def test_a_wrong_option_is_refused(arguments, message, capsys):
    source, *options = arguments.split()
    assert main(["convert", source, "out.json", *options]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out.json").exists()
