"""Sample structures that geometry nodes make from a few sliders."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ... import sections
from ...model import Model, Units
from .building import Builder, Socket
from .groups import apply


def _length(b: Builder, name: str, default: float, least: float = 0.1) -> Socket:
    return b.input(name, "Float", default, min_value=least, max_value=200, subtype="DISTANCE")


def _truss(b: Builder) -> None:
    """A simply supported Warren truss, loaded at its top nodes."""
    span, depth = _length(b, "Span", 18), _length(b, "Depth", 1.8)
    bays = b.input("Bays", "Int", 8, min_value=2, max_value=100)
    load = b.input("Load kN", "Float", 10, "Downwards, on each node of the top chord")
    bay = b.math("DIVIDE", span, bays)
    half, step = b.math("DIVIDE", bay, 2), b.xyz(bay)

    def line(count: Socket, start: Socket, offset: Socket) -> Socket:
        return b.outputs("GeometryNodeMeshLine", {"Count": count, "Start Location": start, "Offset": offset})[0]

    lift = b.math("MULTIPLY", b.math("MODULO", b.node("GeometryNodeInputIndex"), 2), depth)
    web = line(b.math("MULTIPLY_ADD", bays, 2, 1), (0, 0, 0), b.xyz(half))
    web = b.outputs("GeometryNodeSetPosition", {"Geometry": web, "Offset": b.xyz(0, 0, lift)})[0]
    chords = [line(b.math("ADD", bays, 1), (0, 0, 0), step), line(bays, b.xyz(half, 0, depth), step)]
    joined = b.node("GeometryNodeJoinGeometry", [web, *chords])
    b.geometry = b.outputs("GeometryNodeMergeByDistance", {"Geometry": joined, "Distance": 1e-4})[0]

    x, _, z = b.split(b.node("GeometryNodeInputPosition"))
    quarter = b.math("DIVIDE", bay, 4)
    sloping = b.math("COMPARE", b.math("DIVIDE", z, depth), 0.5, 0.25)
    apply(b, "Truss Bars", {})
    apply(b, "Section", {"Section": b.input("Chords", "String", "CHS 114.3x5")})
    apply(b, "Section", {"Selection": sloping, "Section": b.input("Diagonals", "String", "CHS 60.3x4")})
    apply(b, "Support", {"Selection": b.math("COMPARE", x, 0, quarter)})
    apply(b, "Support", {"Selection": b.math("COMPARE", x, span, quarter), "Fix X": False})
    force, top = b.xyz(0, 0, b.math("MULTIPLY", load, -1000)), b.math("GREATER_THAN", z, 0.01)
    apply(b, "Nodal Load", {"Selection": top, "Load Case": "Roof", "Force (N)": force})


def _shell(b: Builder) -> None:
    """One parabola swept along another, which keeps every face flat, pinned all round."""
    length, width, rise = _length(b, "Length", 20), _length(b, "Width", 14), _length(b, "Rise", 4, least=0)
    along, across = (
        b.input(name, "Int", n, min_value=2, max_value=200) for name, n in (("Bays X", 14), ("Bays Y", 10))
    )
    load = b.input("Load kN/m²", "Float", 1, "Downwards, per area of the surface")
    grid = b.node("GeometryNodeMeshGrid", length, width, b.math("ADD", along, 1), b.math("ADD", across, 1))
    place = b.vector("DIVIDE", b.node("GeometryNodeInputPosition"), b.xyz(length, width, 0))
    height = b.math("MULTIPLY", rise, b.math("MULTIPLY_ADD", b.vector("DOT_PRODUCT", place, place), -2, 1))
    b.geometry = b.outputs("GeometryNodeSetPosition", {"Geometry": grid, "Offset": b.xyz(0, 0, height)})[0]
    apply(b, "Section", {"Section": b.input("Section", "String", "CHS 114.3x5")})
    apply(b, "Support", {"Selection": b.math("LESS_THAN", b.node("GeometryNodeInputMeshVertexNeighbors"), 4)})
    apply(b, "Area Load", {"Load Case": "Roof", "Force (N/m²)": b.xyz(0, 0, b.math("MULTIPLY", load, -1000))})


class Sample(NamedTuple):
    build: Callable[[Builder], None]
    type: str

    def model(self) -> Model:
        """What the nodes do not set: a structure with no geometry."""
        units = Units("m", "kN")
        return Model(
            sections=(sections.catalogue_section("CHS 114.3x5", units),),
            materials=(sections.catalogue_material("S355", units),),
            load_cases={"Roof": 0.0, "Self-weight": 1.0},
            combinations={"ULS": {"Self-weight": 1.35, "Roof": 1.5}},
            type=self.type,
            units=units,
        )


PARAMETRIC = {"Parametric Truss": Sample(_truss, "plane_truss"), "Grid Shell": Sample(_shell, "space_frame")}


def add_modifier(obj: Any, title: str) -> None:
    """Give the object a node tree of its own that makes one of PARAMETRIC."""
    b = Builder(title)
    PARAMETRIC[title].build(b)
    b.tree.is_modifier = True
    obj.modifiers.new(title, "NODES").node_group = b.finish()
