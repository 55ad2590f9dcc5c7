"""The report and the summary, beyond first order."""

from pathlib import Path

import numpy as np
import pytest

from frame_addon import read_model, solve
from frame_addon.report.summary import summary
from report_pages import number, numbers, page, section, table

ROOT = Path(__file__).parents[2]


def case(name):
    return solve(read_model(ROOT / f"tests/cases/nonlinear/{name}.json"))


def text(root):
    return " ".join(root.itertext())


def test_a_swaying_column_balances_with_its_second_order_moment():
    """Timoshenko and Gere: the base moment is H tan(kL) / k, of which H L is first order."""
    root, k = page(case("sway_column_1500")), np.sqrt(1500 / 2e4)
    totals = table(root, "Equilibrium")
    moments, base = dict(zip(totals["Total"], numbers(totals["My"]), strict=True)), 5 * np.tan(4 * k) / k
    assert moments == pytest.approx({"Loads": 20, "Reactions": -base, "Second order": base - 20, "Sum": 0}, rel=1e-3)
    assert "second-order analysis" in text(root)
    assert "first-order" not in text(root)
    assert not root.findall(".//div[@class='matrix']")


def test_every_case_of_the_mast_sums_to_zero():
    root = page(solve(read_model(ROOT / "samples/guyed_mast.json")))
    for title in "Load case 'wind'", "Combination 'ULS wind',", "Combination 'SLS'":
        sums = [column[-1] for column in table(section(root, title), "Equilibrium").values()]
        assert sums == ["Sum", *"000000"]


def test_slack_ties_are_named_and_combinations_are_no_sums():
    results = case("cross_bracing")
    root = page(results)
    assert table(section(root, "Input"), "Members")["Type"] == ("truss",) * 3 + ("tension only",) * 2
    for title, slack in ("Load case 'load'", "5"), ("Combination 'reversed', solved under -1 load", "4"):
        assert f"Slack: member '{slack}'." in text(section(root, title))
        assert section(root, title).find(".//path[@class='slack']") is not None
        assert f"Slack: member '{slack}'." in summary(results).split(title)[1].split("\n\n")[0]


def test_buckling_factors_are_listed_and_drawn():
    """Euler: n² π² EI / L² over the load."""
    results, euler = case("euler_pinned"), np.pi**2 * 2e4 / 25 / 100
    part = section(page(results), "Buckling")
    assert numbers(table(part, "Buckling factors")["Factor"]) == pytest.approx([euler, 4 * euler], rel=5e-3)
    assert len(part.findall(".//figure")) == 2
    assert float(summary(results).split("Buckling 1")[1].split()[0]) == pytest.approx(euler, rel=5e-3)


def test_frequencies_are_listed_with_their_mass():
    """A simply supported beam: f = π/2L² √(EI/m), and 8/π² of the mass moves in the first mode."""
    results, first = case("vibrating_beam"), np.pi / 800 * np.sqrt(2e3 * 9.80665 / 0.77)
    listed = table(page(results), "Natural frequencies")
    assert numbers(listed["Frequency"][:3]) == pytest.approx(first * np.array([1, 4, 9]), rel=5e-3)
    assert number(listed["Mass along Z"][0]) == pytest.approx(800 / np.pi**2, abs=0.5)
    assert float(summary(results).split("Mode 1")[1].split()[0]) == pytest.approx(first, rel=5e-3)
