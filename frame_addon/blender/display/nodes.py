"""The modifier that exaggerates the movement, and the material that shows the colours. Neither needs the add-on."""

from functools import partial
from typing import Any

import bpy

from . import mesh
from .colors import from_hex

MODIFIER, MATERIAL = "Frame Deformation", "Frame Result"
INK, PINNING = "Frame Ink", "Frame Labels"
ANCHOR, PINNED = "frame_anchor", "frame_pinned"
MARK, VERSION = "frame_display_version", 2
SCALE, AMPLITUDE = "Scale", "Amplitude"
GHOST, GHOST_IN_VIEWPORT = "Ghost Radius", "Ghost in Viewport"
ROLE = "frame_role"
GHOST_COLOR = from_hex("c3c8cf")


def _ours(collection: Any, role: str) -> Any:
    made = (block for block in collection if block.get(MARK) == VERSION and not block.library)
    return next((block for block in made if block.get(ROLE) == role), None)


def _node(tree: bpy.types.NodeTree, kind: str, inputs: dict[Any, Any], **settings: Any) -> Any:
    """Add a node whose inputs are sockets or constants, and return its outputs."""
    node = tree.nodes.new(kind)
    node.location = 180 * len(tree.nodes), -180 * (len(tree.nodes) % 3)
    for key, value in settings.items():
        setattr(node, key, value)
    for key, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value
    return node.outputs


def _math(tree: bpy.types.NodeTree, operation: str, *values: Any) -> Any:
    return _node(tree, "ShaderNodeMath", dict(enumerate(values)), operation=operation)[0]


def _vector(tree: bpy.types.NodeTree, operation: str, *values: Any) -> Any:
    return _node(tree, "ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)


def _attribute(tree: bpy.types.NodeTree, name: str, kind: str = "FLOAT_VECTOR") -> Any:
    return _node(tree, "GeometryNodeInputNamedAttribute", {"Name": name}, data_type=kind)["Attribute"]


def _group(name: str, inputs: dict[str, str]) -> Any:
    """An empty modifier with numbers as its inputs, given with their descriptions."""
    tree: Any = bpy.data.node_groups.new(name, "GeometryNodeTree")
    tree[MARK], tree[ROLE], tree.is_modifier = VERSION, name, True
    for side in "INPUT", "OUTPUT":
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    for label, description in inputs.items():
        tree.interface.new_socket(label, description=description, socket_type="NodeSocketFloat").default_value = 1.0
    return tree


def _deformation() -> bpy.types.NodeTree:
    """Move each ring by its exaggerated displacement, and turn it as a rigid body."""
    inputs = {
        SCALE: "How many times the displacements are exaggerated",
        AMPLITUDE: "Multiplies the exaggeration: 0 is at rest. Keyframe it to animate the movement",
        GHOST: "Of the rods that show the structure at rest: 0 for none",
        GHOST_IN_VIEWPORT: "0 leaves the ghost to renders",
    }
    tree = _group(MODIFIER, inputs)
    math, vector, given = partial(_math, tree), partial(_vector, tree), _node(tree, "NodeGroupInput", {})
    displacement, rotation, offset = (_attribute(tree, n) for n in (mesh.DISPLACEMENT, mesh.ROTATION, mesh.OFFSET))
    factor = math("MULTIPLY", given[SCALE], given[AMPLITUDE])
    # An exaggerated slope is a tangent: its arctangent keeps the ring square to the drawn curve.
    angle = math("ARCTANGENT", math("MULTIPLY", vector("LENGTH", rotation)["Value"], factor))
    turned = _node(tree, "ShaderNodeVectorRotate", {"Vector": offset, "Axis": rotation, "Angle": angle})[0]
    shift = vector("MULTIPLY_ADD", displacement, factor, vector("SUBTRACT", turned, offset)[0])[0]
    moved = _node(tree, "GeometryNodeSetPosition", {"Geometry": given["Geometry"], "Offset": shift})[0]
    joined = _node(tree, "GeometryNodeJoinGeometry", {0: moved})[0]
    tree.links.new(_ghost(tree, given, offset), joined.node.inputs[0])
    _node(tree, "NodeGroupOutput", {0: joined})
    return tree


def _ghost(tree: bpy.types.NodeTree, given: Any, offset: Any) -> Any:
    """The members at rest as thin grey rods. It is an instance, so that the evaluated mesh is the result alone."""
    math, vector = partial(_math, tree), partial(_vector, tree)
    reach = vector("LENGTH", offset)["Value"]
    shrink = math("SUBTRACT", math("MINIMUM", math("DIVIDE", given[GHOST], reach), 0.5), 1.0)
    shift = vector("MULTIPLY", offset, shrink)[0]
    rods = _node(tree, "GeometryNodeSetPosition", {"Geometry": given["Geometry"], "Offset": shift})[0]
    paint = {"Geometry": rods, "Name": mesh.COLOR, "Value": GHOST_COLOR}
    grey = _node(tree, "GeometryNodeStoreNamedAttribute", paint, data_type="FLOAT_COLOR")[0]
    instance = _node(tree, "GeometryNodeGeometryToInstance", {0: grey})[0]
    rendering = math("SUBTRACT", 1.0, _node(tree, "GeometryNodeIsViewport", {})[0])
    wanted = math("MULTIPLY", given[GHOST], math("MAXIMUM", rendering, given[GHOST_IN_VIEWPORT]))
    return _node(tree, "GeometryNodeSwitch", {"Switch": wanted, "True": instance}, input_type="GEOMETRY")[0]


def _pinning() -> bpy.types.NodeTree:
    """On a sheet that a camera carries, keep each label over its point of the result, wherever the camera goes."""
    tree = _group(PINNING, {"Depth": "From the camera to the sheet; 0 for an orthographic one"})
    tree.interface.new_socket("Space", socket_type="NodeSocketObject")
    math, vector, given = partial(_math, tree), partial(_vector, tree), _node(tree, "NodeGroupInput", {})
    world = _node(tree, "GeometryNodeObjectInfo", {0: given["Space"]}, transform_space="RELATIVE")
    turned = _node(tree, "FunctionNodeRotateVector", {0: _attribute(tree, ANCHOR), 1: world["Rotation"]})[0]
    seen = vector("ADD", turned, world["Location"])[0]
    distance = vector("DOT_PRODUCT", seen, (0, 0, -1))["Value"]
    shrink = math("ADD", math("DIVIDE", given["Depth"], distance), math("LESS_THAN", given["Depth"], 1e-12))
    shift = vector("MULTIPLY", vector("MULTIPLY", seen, (1, 1, 0))[0], shrink)[0]
    moves = {"Geometry": given["Geometry"], "Selection": _attribute(tree, PINNED, "BOOLEAN"), "Offset": shift}
    _node(tree, "NodeGroupOutput", {0: _node(tree, "GeometryNodeSetPosition", moves)[0]})
    return tree


def pin_labels(sheet: Any, symbols: bpy.types.Object, depth: float) -> None:
    """Anchors are in the space of `symbols`. To name the result itself would keep it from being deleted."""
    modifier = sheet.modifiers.get(PINNING) or sheet.modifiers.new(PINNING, "NODES")
    if modifier.node_group is None:
        modifier.node_group = _ours(bpy.data.node_groups, PINNING) or _pinning()
    set_input(sheet, "Depth", depth, PINNING)
    set_input(sheet, "Space", symbols, PINNING)


def material(name: str) -> bpy.types.Material:
    """MATERIAL is partly self-lit, so that a colour can be read in shadow or with no lights. INK is wholly so."""
    return _ours(bpy.data.materials, name) or _material(name, 1.0 if name == INK else 0.45)


def _material(name: str, glow: float) -> bpy.types.Material:
    material = bpy.data.materials.new(name)
    material[MARK], material[ROLE] = VERSION, name
    if material.node_tree is None:
        material.use_nodes = True
    tree = material.node_tree
    tree.nodes.clear()
    color = _node(tree, "ShaderNodeVertexColor", {}, layer_name=mesh.COLOR)["Color"]
    lit = _node(tree, "ShaderNodeBsdfDiffuse", {"Color": color})[0]
    glowing = _node(tree, "ShaderNodeEmission", {"Color": color})[0]
    _node(tree, "ShaderNodeOutputMaterial", {0: _node(tree, "ShaderNodeMixShader", {0: glow, 1: lit, 2: glowing})[0]})
    if hasattr(material, "cycles"):
        material.cycles.emission_sampling = "NONE"  # or every face is sampled as a lamp
    return material


def equip(result: bpy.types.Object) -> None:
    """Give the result its modifier and, unless it has one, its material."""
    modifier = result.modifiers.get(MODIFIER) or result.modifiers.new(MODIFIER, "NODES")
    if modifier.node_group is None or modifier.node_group.get(MARK, VERSION) < VERSION:
        modifier.node_group = _ours(bpy.data.node_groups, MODIFIER) or _deformation()
    if not result.data.materials:
        result.data.materials.append(material(MATERIAL))


def modifier_input(result: bpy.types.Object, name: str, of: str = MODIFIER) -> tuple[Any, str] | None:
    """The owner and data path of an input, as `layout.prop` and `keyframe_insert` take them."""
    modifier = result.modifiers.get(of)
    if modifier is None or modifier.node_group is None or name not in modifier.node_group.interface.items_tree:
        return None
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):  # Blender 5.2
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def set_input(result: bpy.types.Object, name: str, value: Any, of: str = MODIFIER) -> None:
    if found := modifier_input(result, name, of):
        owner, path = found
        if path == "value":
            owner.value = value
        else:
            owner[path[2:-2]] = value if isinstance(value, bpy.types.ID) else float(value)
        result.update_tag()


def remove_unused() -> None:
    for collection in bpy.data.node_groups, bpy.data.materials:
        bpy.data.batch_remove([block for block in collection if MARK in block and not block.users])
