"""Expected values are the closed forms of a cantilever (Timoshenko; Blevins), in the axes of Frame3DD's manual."""

import random
from contextlib import suppress

import numpy as np
import pytest

from frame_addon import ModelError, read_model, solve
from frame_addon.formats.frame3dd import numbers
from frame_addon.model import Units

L, A, AY, AZ, IY, IZ, E, G, RHO = 2000, 1200, 500, 700, 4e6, 1e6, 2e5, 8e4, 7.85e-9  # mm, N, tonne
KINDS = ("nodal", "uniform", "trapezoidal", "point", "thermal", "moved")


def table(rows):
    return "\n".join([str(len(rows)), *rows])


def case(gravity="0 0 0", **loads):
    return "\n".join([gravity, *(table(loads.get(kind, [])) for kind in KINDS)])


def modal(on_nodes=(), on_elements=(), lump=0, after=""):
    return f"2\n1\n{lump}\n1e-9\n0\n1\n{table(on_nodes)}\n{table(on_elements)}\n1\n1\n2.5\n{after}"


def cantilever(*cases, tip=f"{L} 0 0", roll=0, shear=0, geom=0, dynamics="0", density=RHO, radius=0):
    return (
        f"Kragträger\n2 # nodes\n2 {tip} {radius}\n1 0 0 0 0\n1 % reactions\n1 1 1 1 1 1 1\n1 ? elements\n"
        f"1 1 2 {A} {AY} {AZ} 2e6 {IY:g} {IZ:g} {E:g} {G:g} {roll} {density}\n"
        f"{shear}\n{geom}\n10\n2.5\n-1\n{table(cases or [case()])}\n{dynamics}\n"
    )


EVERYTHING = cantilever(
    case(
        "0 -1000.5 -9806.65",
        nodal=["2 1.5 2 3 4 5 6"],
        uniform=["1 0 0.25 0"],
        trapezoidal=["1 0 0 0 0\n 0 0 0 0\n 100 900 1 2.5"],
        point=["1 0 5 6 700"],
        thermal=["1 1.2e-5 50 100 1 2 3 4"],
        moved=["1 0 0 -0.5 0 0 0"],
    ),
    dynamics=modal(["2 0.01 0 0 0"], ["1 0.02"]),
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "梁.3DD"
        path.write_bytes(text.encode(encoding))
        return read_model(path, **options)

    return read


def tip(model, name="1"):
    return solve(model)[name].displacements[1]


def test_numbers_are_names_and_values_stay(read):
    model = read(cantilever(case(), case(), geom=1, shear=1))
    assert (list(model.nodes.name), list(model.members.name), list(model.load_cases)) == (["1", "2"], ["1"], ["1", "2"])
    assert (model.title, model.units, model.materials[0].E) == ("Kragträger", Units(), E)
    assert model.nodes.xyz.tolist() == [[0, 0, 0], [L, 0, 0]]
    assert (model.analysis.order, model.analysis.shear) == ("second", True)


C, S = np.sqrt(3) / 2, 0.5


@pytest.mark.parametrize(
    ("end", "y", "z"),
    [
        (f"{L} 0 0", (0, C, S), (0, -S, C)),
        (f"0 {L} 0", (-C, 0, S), (S, 0, C)),
        (f"0 0 {L}", (-S, C, 0), (-C, -S, 0)),
        (f"0 0 -{L}", (S, C, 0), (C, -S, 0)),
        (f"0 0.002 {L}", (-C, -S, 0), (S, -C, 0)),  # leaning at all, it is not vertical to Frame3DD
        (f"-0.002 0 -{L}", (-S, -C, 0), (-C, S, 0)),
    ],
)
def test_local_axes_with_a_roll_of_30_degrees(read, end, y, z):
    model = read(cantilever(case(uniform=["1 0 2 3"]), tip=end, roll=30))
    assert tip(model)[:3] == pytest.approx((2 * np.array(y) / IZ + 3 * np.array(z) / IY) * L**4 / (8 * E), abs=1e-4)


@pytest.mark.parametrize("units", [None, Units("mm", "N"), Units("in", "kip")])
def test_gravity_and_frequency_whatever_the_units_are_called(read, units):
    model = read(cantilever(case("1000 2000 -9000"), dynamics=modal()), units=units)
    w, results = RHO * A * np.array([1000, 2000, -9000]), solve(model)
    assert results["1"].displacements[1, :3] == pytest.approx(
        w * (L**2 / (2 * A), L**4 / (8 * IZ), L**4 / (8 * IY)) / E
    )
    first = 1.875104**2 / (2 * np.pi * L**2) * np.sqrt(E * IZ / (RHO * A))
    assert results.arrays()["modal.frequencies"] == pytest.approx([first, 2 * first], rel=2e-3)


@pytest.mark.parametrize("units", [None, Units("mm", "N")])
def test_extra_masses(read, units):
    model = read(cantilever(dynamics=modal(["2 0.3 0 0 0"], ["1 0.4"]), density=1e-18), units=units)
    first = np.sqrt(3 * E * IZ / L**3 / (0.3 + 0.4 / 2)) / (2 * np.pi)
    assert solve(model).arrays()["modal.frequencies"][0] == pytest.approx(first, rel=1e-4)


def test_each_kind_of_load(read):
    model = read(
        cantilever(
            case(nodal=["2 0 0 -100 0 0 0"]),
            case(trapezoidal=[f"1 0 500 2 2\n0 {L} 3 0\n0 {L} 0 5"]),
            case(point=["1 70 80 90 500"]),
            case(thermal=["1 1e-5 50 100 30 10 -5 5"]),
            case(thermal=["1 3e-5 0 0 10 10 10 10"]),
            case(moved=["1 1 2 3 0 0 0.001"]),
        )
    )
    bent = 500**2 * (3 * L - 500) / (6 * E)
    expected = [
        (0, 0, -100 * L**3 / (3 * E * IY)),
        (500**2 / (E * A), 3 * L**4 / (30 * E * IZ), 11 * 5 * L**4 / (120 * E * IY)),
        (70 * 500 / (E * A), 80 * bent / IZ, 90 * bent / IY),
        (1e-5 * 10 * L, -1e-5 * 20 / 50 * L**2 / 2, 1e-5 * 10 / 100 * L**2 / 2),
        (3e-5 * 10 * L, 0, 0),
        (1, 2 + 0.001 * L, 3),
    ]
    results = solve(model)
    assert np.array([results[name].displacements[1, :3] for name in "123456"]) == pytest.approx(np.array(expected))


def test_shear_areas(read):
    model = read(cantilever(case(nodal=["2 0 10 20 0 0 0"]), shear=1))
    expected = [P * (L**3 / (3 * E * I) + L / (G * area)) for P, I, area in ((10, IZ, AY), (20, IY, AZ))]
    assert tip(model)[1:3] == pytest.approx(expected)


def test_point_loads_follow_beam_theory_where_frame3dd_does_not(read):
    model = read(cantilever(case(point=["1 5 10 0 500"]), shear=1))
    assert tip(model)[:2] == pytest.approx([5 * 500 / (E * A), 10 * 500 * (500 * 5500 / (6 * E * IZ) + 1 / (G * AY))])
    assert sum("its answer differs" in warning for warning in model.warnings) == 2


def test_the_last_load_on_a_node_counts(read):
    model = read(cantilever(case(nodal=["2 5 0 0 0 0 0", "2 7 0 0 0 0 0"])))
    assert tip(model)[0] == pytest.approx(7 * L / (E * A))
    assert "1 node ('2') more than once" in " ".join(model.warnings)


def test_what_is_left_out_reaches_the_results(read):
    dynamics = modal(["2 0.1 5 0 0"], lump=1, after="2\n1\n2 1 1 0 0 0 0\n1 2")
    model = read(cantilever(case("0 0 -9810"), radius=50, geom=1, dynamics=dynamics), units=Units())
    said = " ".join(solve(model).warnings)
    for words in "rigid radius of 1 node ('2')", "rotary inertia of 1 node", "lumped", "condensation", "unit 'mm'":
        assert words in said


def test_a_clean_file_with_units_has_no_warnings(read):
    assert read(cantilever(case("0 0 -9810")), units=Units("mm")).warnings == ()


def test_no_supports_still_imports(read):
    model = read(cantilever().replace("1 % reactions\n1 1 1 1 1 1 1", "0"))
    assert len(model.supports) == 0
    assert "no supports" in " ".join(model.warnings)


def test_a_load_case_beyond_the_count_is_not_dropped_silently(read):
    model = read(cantilever(case(), case(nodal=["2 5 0 0 0 0 0"])).replace("-1\n2\n", "-1\n1\n"))
    assert "number of load cases is too small" in " ".join(model.warnings)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (EVERYTHING.replace("\n", "\r\n"), "utf-8-sig"),
        (EVERYTHING.replace("\n", "\r"), "utf-16"),
        (EVERYTHING.replace("e-", "E-").replace(" ", " \t") + "\x1a", "cp1252"),
        ("\n\n" + EVERYTHING.replace("\n", "\n\n"), "utf-8"),
        (EVERYTHING.replace(" ", ",").replace("\n", ",,\n"), "utf-8"),
        (EVERYTHING.replace(".", ","), "utf-8"),
        (EVERYTHING.replace(".", ",").replace(" ", ";"), "utf-8"),
        (EVERYTHING.replace("0.25", "0,25"), "utf-8"),
        (EVERYTHING.replace("1 0 5 6 700", "1,0 5,6 700"), "utf-8"),
        (EVERYTHING.replace("\n10\n2.5\n-1", " 10 2.5 -1"), "utf-8"),
    ],
    ids=range(10),
)
def test_files_as_people_save_them(read, text, encoding):
    model = read(text, encoding)
    assert model.title == "Kragträger"
    assert tip(model).tolist() == tip(read(EVERYTHING)).tolist()


def test_all_faults_at_once(read):
    text = cantilever(case(nodal=["9 0 0 0 0 nan 0"], point=["1 0 0 1 2500"], moved=["2 1 0 0 0 0 0"]), shear=2)
    with pytest.raises(ModelError) as error:
        read(text.replace(f"{E:g}", "-5").replace(f"{G:g}", "8O000"))
    lines = str(error.value).splitlines()
    expected = [(8, "8O000"), (8, "E is -5"), (9, "shear is 2"), (17, "Myy"), (17, "no such node"), (21, "x is 2500")]
    for line, (number, words) in zip(lines, [*expected, (24, "no reaction")], strict=True):
        assert line.startswith(f"line {number}: ")
        assert words in line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (cantilever(tip="0 0 0"), "line 8: .*zero length"),
        (cantilever(tip="1 0"), "line 3: a row of the nodes has 5 numbers .* has 4"),
        (cantilever().replace("1 0 0 0 0", "2 0 0 0 0"), "line 4: .*repeated"),
        (cantilever().replace("2 # nodes", "1e15"), "cut short"),
        (EVERYTHING[: EVERYTHING.index("1 0 0.25")], "line 18: .*cut short.*uniform loads of load case 1"),
        (cantilever().replace("-1\n1\n", "-1\n99999\n"), "limit of 10,000 load cases"),
        ("", "cut short"),
    ],
    ids=range(7),
)
def test_faults_name_the_line(read, text, message):
    with pytest.raises(ModelError, match=message):
        read(text)


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr(numbers, "MOST_NUMBERS", 20)
    with pytest.raises(ModelError, match="limit of 20 numbers"):
        read(EVERYTHING)


@pytest.mark.filterwarnings("error")
def test_damage_never_ends_in_a_traceback(read):
    chance, refused = random.Random(3), 400
    junk = [
        "",
        "0",
        "-1",
        "2",
        "7",
        "0.5",
        "1e308",
        "-1e308",
        "1e-320",
        "1e999",
        "nan",
        "x",
        "\n",
        "#",
        "1,5",
        "\0",
        "²",
    ]
    for _ in range(400):
        words = EVERYTHING.replace("\n", " \n ").split(" ")
        for _ in range(chance.randint(1, 3)):
            words[chance.randrange(len(words))] = chance.choice(junk)
        with suppress(ModelError):
            read(" ".join(words[: chance.choice([None, None, None, chance.randrange(len(words))])]))
            refused -= 1
    assert 100 < refused < 400
