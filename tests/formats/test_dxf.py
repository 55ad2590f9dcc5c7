"""Drawings are written by ezdxf. Expected positions are worked out by hand, or by ezdxf's own transformations."""

import random
from contextlib import suppress
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

from frame_addon import ModelError, read_model, solve
from frame_addon.model import Loads, NodalLoads, Supports, Units

BEAM = {"layer": "IPE 300"}


@pytest.fixture
def doc():
    return ezdxf.new(units=6)


@pytest.fixture
def read(tmp_path):
    def read(source, fmt="asc", **options):
        path = tmp_path / "図.DXF"
        if isinstance(source, str | bytes):
            path.write_bytes(source.encode() if isinstance(source, str) else source)
        else:
            source.saveas(path, fmt=fmt)
        return read_model(path, **options)

    return read


def text(*entities, blocks=""):
    """A file from group codes and values with bars between them."""
    blocks = blocks and f"0|SECTION|2|BLOCKS|{blocks}|0|ENDSEC|"
    return f"{blocks}0|SECTION|2|ENTITIES|{'|'.join(entities)}|0|ENDSEC|0|EOF|".replace("|", "\n")


def line(layer="a", x="1.5"):
    return f"0|LINE|8|{layer}|10|0|20|0|11|{x}|21|0"


def ordered(ends):
    return sorted(sorted(pair) for pair in np.round(np.array(ends, float), 7).tolist())


def segments(model):
    return ordered(model.nodes.xyz[model.members.nodes])


def layers(model):
    return [model.sections[row].name for row in model.members.section]


def test_a_cantilever_in_millimetres(doc, read):
    doc.units = 4
    doc.modelspace().add_line((0, 0, 0), (3000, 0, 0), {"layer": "ipe300"})
    model = read(doc)
    assert (model.units, model.warnings, model.sections[0].catalogue) == (Units("mm"), (), "IPE 300")
    loads = Loads(nodal=NodalLoads.of(1, node=1, load=(0, 0, -1000, 0, 0, 0)))
    results = solve(replace(model, supports=Supports.of(1, fixed=True), load_cases={"P": 0}, loads=loads))
    # PL³/3EI, with the 8356 cm⁴ of published IPE tables
    assert results["P"].displacements[1, 2] == pytest.approx(-1000 * 3000**3 / (3 * 210e3 * 8356e4), rel=1e-3)


@pytest.mark.parametrize(
    ("code", "stated", "metres", "warning"),
    [
        (1, None, 0.0254, ""),
        (14, None, 0.1, ""),
        (0, None, 1, "no usable units"),
        (0, Units("cm"), 0.01, ""),
        (6, Units("ft"), 0.3048, "states the unit 'm'"),
    ],
)
def test_units(doc, read, code, stated, metres, warning):
    doc.units = code
    doc.modelspace().add_line((0, 0), (10, 0), BEAM)
    model = read(doc, units=stated)
    assert model.lengths * model.units.metres == pytest.approx([10 * metres])
    assert [warning in said for said in model.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_polylines(doc, read, fmt):
    space = doc.modelspace()
    space.add_lwpolyline([(0, 0), (2, 0), (2, 3)], close=True, dxfattribs={"elevation": 5, "extrusion": (0, -1, 0)})
    space.add_polyline2d([(1, 1), (4, 1)], dxfattribs={"elevation": (0, 0, 7), "extrusion": (0, 0, -1)})
    space.add_polyline3d([(9, 0, 0), (9, 1, 2), (8, 0, 3)], close=True)
    a, b, c, d, e, f = (0, -5, 0), (2, -5, 0), (2, -5, 3), (9, 0, 0), (9, 1, 2), (8, 0, 3)
    expected = [(a, b), (b, c), (c, a), ((-1, 1, -7), (-4, 1, -7)), (d, e), (e, f), (f, d)]
    assert segments(read(doc, fmt)) == ordered(expected)


def test_nested_mirrored_and_arrayed_blocks_match_ezdxf(doc, read):
    inner, outer = doc.blocks.new("inner", (1, 2, 3)), doc.blocks.new("outer", (-1, 0.5, 0))
    ends = [(0, 0, 0), (1, 2, 0.5)]
    inner.add_line(*ends)
    nested = outer.add_blockref("INNER", (3, 1, 2), {"xscale": -2, "yscale": 0.5, "zscale": 3, "rotation": 25})
    top = doc.modelspace().add_blockref("outer", (5, 6, 7), {"xscale": 3, "rotation": -70, "extrusion": (1, 2, -2)})
    top.grid((2, 3), (20, 30))
    expected = [list((nested.matrix44() @ copy.matrix44()).transform_vertices(ends)) for copy in top.multi_insert()]
    assert segments(read(doc)) == ordered([[end.xyz for end in pair] for pair in expected])


def test_a_z_scale_of_zero_does_not_flatten_a_block(read):
    model = read(text("0|INSERT|2|b|10|0|20|0|43|0", blocks=f"0|BLOCK|2|b|{line(x=3)}|31|4|0|ENDBLK"))
    assert model.lengths.tolist() == [5]


def test_layers_are_inherited_and_hidden(doc, read):
    doc.layers.add("off").off()
    doc.layers.add("frozen").freeze()
    inner, space = doc.blocks.new("inner"), doc.modelspace()
    inner.add_line((0, 0), (1, 0))
    inner.add_line((0, 1), (1, 1), {"layer": "IPE 301"})
    doc.blocks.new("outer").add_blockref("inner", (0, 0))
    for row, layer in enumerate(["HEA 200", "OFF", "frozen"]):
        space.add_blockref("outer", (0, 0, row), {"layer": layer})
    model = read(doc)
    assert layers(model) == ["HEA 200", "IPE 301", "IPE 301"]
    for words in "1 line on layer 'off'", "1 frozen block 'outer'", "layer 'IPE 301'", "Did you mean 'IPE 300'":
        assert words in " ".join(model.warnings)


def test_what_is_left_out_is_counted(doc, read):
    space = doc.modelspace()
    space.add_lwpolyline([(0, 0, 0), (1, 0, 0.5), (2, 0, 0), (3, 0, 0)], "xyb")
    space.add_polyface().append_face([(0, 0, 0), (1, 0, 0), (1, 1, 0)])
    space.add_line((0, 5), (1, 5), {"invisible": 1})
    doc.layout().add_line((0, 9), (1, 9))
    doc.blocks.new("arch").add_arc((0, 0), 1, 0, 180)
    space.add_blockref("arch", (0, 0), {"layer": "roof"}).grid((2, 3), (5, 5))
    model = read(doc)
    assert segments(model) == ordered([((0, 0, 0), (1, 0, 0)), ((2, 0, 0), (3, 0, 0))])
    for words in "6 ARC on layer 'roof'", "1 curved polyline segment", "1 POLYLINE mesh", "1 invisible LINE":
        assert words in model.warnings[0]


@pytest.mark.parametrize(("tolerance", "nodes"), [(None, 5), (0, 6), (0.01, 4)])
def test_the_tolerance_is_in_metres(doc, read, tolerance, nodes):
    doc.units = 4
    for start, end in (0, 1000), (1000.5, 2000), (2005, 3000):
        doc.modelspace().add_line((start, 0), (end, 0), BEAM)
    model = read(doc, tolerance=tolerance)
    assert len(model.nodes) == nodes
    assert (f"Joined {6 - nodes} end" in " ".join(model.warnings)) == (nodes < 6)


def test_duplicates_overlaps_zero_lengths_and_tees(doc, read):
    drawn = [(0, 0, 6, 0), (6, 0, 0, 0), (4, 0, 8, 0), (2, 0, 2, 3), (9, 9, 9, 9), (1, -1, 1, 1)]
    for row, (a, b, c, d) in enumerate(drawn):
        doc.modelspace().add_line((a, b), (c, d), {"layer": "abcdef"[row]})
    model = read(doc)
    expected = [(x, 0, x + 2, 0) for x in (0, 2, 4, 6)] + [drawn[3], drawn[5]]
    assert segments(model) == ordered([((a, b, 0), (c, d, 0)) for a, b, c, d in expected])
    assert (layers(model), len(model.nodes)) == (list("aaacdf"), 8)
    for words in "1 line of zero length", "Split 2 lines", "2 duplicates":
        assert words in " ".join(model.warnings)


CYRILLIC = "0|SECTION|2|HEADER|9|$DWGCODEPAGE|3|ANSI_1251|0|ENDSEC|".replace("|", "\r\n")


@pytest.mark.parametrize(
    "data",
    [
        text(line("Балка")).replace("\n", "\r\n").encode("utf-8-sig"),
        text(line("Балка")).replace("\n", "\r").encode("utf-16"),
        text(line("Балка")).replace("\n", "\r\r\n"),
        (CYRILLIC + text(line("Балка"))).encode("cp1251"),
        text(line(r"\U+0411\U+0430\U+043B\U+043A\U+0430")),
        "\n999\nnote\n" + text(line("балка".title(), "1,500").replace("LINE", " line ")).rstrip(),
    ],
    ids=range(6),
)
def test_files_as_people_save_them(read, data):
    model = read(data)
    assert (layers(model), model.lengths.tolist()) == (["Балка"], [1.5])


def test_all_faults_at_once(read):
    insert, block = "0|INSERT|2|{}|10|0|20|0", f"0|BLOCK|2|truss|{line()}|0|ENDBLK"
    with pytest.raises(ModelError) as error:
        read(text(line(x="nan"), "0|LINE|10|0|20|0|11|1", insert.format("trus"), line(x="1.2.3"), blocks=block))
    expected = [(38, '"nan"'), (42, "lacks its y"), (50, "Did you mean 'truss'"), (66, '"1.2.3"')]
    for said, (number, words) in zip(str(error.value).splitlines(), expected, strict=True):
        assert said.startswith(f"line {number}: ")
        assert words in said


def nested(levels, copies):
    insert = "0|INSERT|2|b{}|10|0|20|0|70|{}|44|2"
    blocks = [f"0|BLOCK|2|b{n}|{insert.format(n - 1, copies) if n else line()}|0|ENDBLK" for n in range(levels + 1)]
    return text(insert.format(levels, 1), blocks="|".join(blocks))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (text(line())[:-15], "line 16: .*cut short"),
        (text(line()).replace("20\n", ""), "line \\d+: expected a group code"),
        (text("0|CIRCLE|8|a"), "no straight lines.*1 CIRCLE"),
        (text(line(x="0")), "zero length"),
        (text(line(x="1e200")), "too large"),
        (text("0|LWPOLYLINE|90|3|10|0|20|0|10|1|20|0"), "line 6: .*should have 3 vertices"),
        (text(*(line(x=1 + n * 1e-6) for n in range(200))), "smaller tolerance"),
        (nested(2, 1).replace("2\nb0\n10", "2\nb2\n10"), "inside itself"),
        (nested(150, 1), "limit of 100 levels"),
        (nested(9, 30000), "limit of 5,000,000 lines"),
        (b"AC1032\0\0\0", "DWG"),
        (b"", "empty"),
    ],
    ids=range(12),
)
def test_refusals(read, data, message):
    with pytest.raises(ModelError, match=message):
        read(data)


@pytest.mark.filterwarnings("error")
def test_damage_never_ends_in_a_traceback(read):
    chance, refused = random.Random(5), 400
    sound = text(
        line(),
        "0|LWPOLYLINE|90|2|70|1|38|2|10|0|20|0|42|0|10|1|20|3|210|0|220|1|230|0",
        "0|POLYLINE|70|0|0|VERTEX|10|1|20|1|0|VERTEX|10|2|20|5|0|SEQEND",
        "0|INSERT|2|b|10|1|20|2|41|2|50|30|70|2|44|3|230|-1",
        blocks=f"0|BLOCK|2|b|70|0|10|1|{line('0')}|0|ENDBLK",
    )
    junk = ["", "0", "-1", "10", "70", "1e308", "1e-320", "nan", "1\n1", "\0", "BLOCK", "POLYLINE", r"\U+D800", "EOF"]
    for _ in range(400):
        lines = sound.split("\n")
        for _ in range(chance.randint(1, 3)):
            lines[chance.randrange(len(lines))] = chance.choice(junk)
        with suppress(ModelError):
            read("\n".join(lines[: chance.choice([None, None, None, chance.randrange(len(lines))])]))
            refused -= 1
    assert 100 < refused < 400


def test_damaged_binary_files(doc, read, tmp_path):
    doc.modelspace().add_line((0, 0), (1, 0))
    doc.saveas(tmp_path / "sound.dxf", fmt="bin")
    chance, sound = random.Random(7), (tmp_path / "sound.dxf").read_bytes()
    for _ in range(40):
        data = bytearray(sound[: chance.randrange(23, len(sound) - 10)])
        data[chance.randrange(22, len(data))] = chance.randrange(256)
        with pytest.raises(ModelError, match=r"damaged|cut short"):
            read(bytes(data))
