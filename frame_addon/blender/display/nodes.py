"""The modifier that exaggerates the movement, and the material that shows the colours. Neither needs the add-on."""

from typing import Any

import bpy

from . import mesh

MODIFIER, MATERIAL = "Frame Deformation", "Frame Result"
MARK, VERSION = "frame_display_version", 1
SCALE, AMPLITUDE = "Scale", "Amplitude"


def _ours(collection: Any) -> Any:
    return next((block for block in collection if block.get(MARK) == VERSION and not block.library), None)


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


def _deformation() -> bpy.types.NodeTree:
    """Move each ring by its exaggerated displacement, and turn it as a rigid body."""
    tree: Any = bpy.data.node_groups.new(MODIFIER, "GeometryNodeTree")
    tree[MARK], tree.is_modifier = VERSION, True
    for side in "INPUT", "OUTPUT":
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    for name, description in (
        (SCALE, "How many times the displacements are exaggerated"),
        (AMPLITUDE, "Multiplies the exaggeration: 0 is at rest. Keyframe it to animate the movement"),
    ):
        socket = tree.interface.new_socket(name, description=description, socket_type="NodeSocketFloat")
        socket.default_value = 1.0

    def math(operation: str, *values: Any) -> Any:
        return _node(tree, "ShaderNodeMath", dict(enumerate(values)), operation=operation)[0]

    def vector(operation: str, *values: Any) -> Any:
        return _node(tree, "ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)

    given = _node(tree, "NodeGroupInput", {})
    displacement, rotation, offset = (
        _node(tree, "GeometryNodeInputNamedAttribute", {"Name": name}, data_type="FLOAT_VECTOR")["Attribute"]
        for name in (mesh.DISPLACEMENT, mesh.ROTATION, mesh.OFFSET)
    )
    factor = math("MULTIPLY", given[SCALE], given[AMPLITUDE])
    # An exaggerated slope is a tangent: its arctangent keeps the ring square to the drawn curve.
    angle = math("ARCTANGENT", math("MULTIPLY", vector("LENGTH", rotation)["Value"], factor))
    turned = _node(tree, "ShaderNodeVectorRotate", {"Vector": offset, "Axis": rotation, "Angle": angle})[0]
    shift = vector("MULTIPLY_ADD", displacement, factor, vector("SUBTRACT", turned, offset)[0])[0]
    moved = _node(tree, "GeometryNodeSetPosition", {"Geometry": given["Geometry"], "Offset": shift})[0]
    _node(tree, "NodeGroupOutput", {0: moved})
    return tree


def _material() -> bpy.types.Material:
    """Partly self-lit, so that a colour can be read in shadow and in a scene with no lights."""
    material = bpy.data.materials.new(MATERIAL)
    material[MARK] = VERSION
    if material.node_tree is None:
        material.use_nodes = True
    tree = material.node_tree
    tree.nodes.clear()
    color = _node(tree, "ShaderNodeVertexColor", {}, layer_name=mesh.COLOR)["Color"]
    lit = _node(tree, "ShaderNodeBsdfDiffuse", {"Color": color})[0]
    glowing = _node(tree, "ShaderNodeEmission", {"Color": color})[0]
    _node(tree, "ShaderNodeOutputMaterial", {0: _node(tree, "ShaderNodeMixShader", {0: 0.4, 1: lit, 2: glowing})[0]})
    if hasattr(material, "cycles"):
        material.cycles.emission_sampling = "NONE"  # or every face is sampled as a lamp
    return material


def equip(result: bpy.types.Object) -> None:
    """Give the result its modifier and, unless it has one, its material."""
    modifier = result.modifiers.get(MODIFIER) or result.modifiers.new(MODIFIER, "NODES")
    if modifier.node_group is None:
        modifier.node_group = _ours(bpy.data.node_groups) or _deformation()
    if not result.data.materials:
        result.data.materials.append(_ours(bpy.data.materials) or _material())


def modifier_input(result: bpy.types.Object, name: str) -> tuple[Any, str] | None:
    """The owner and data path of an input, as `layout.prop` and `keyframe_insert` take them."""
    modifier = result.modifiers.get(MODIFIER)
    if modifier is None or modifier.node_group is None:
        return None
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):  # Blender 5.2
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def set_input(result: bpy.types.Object, name: str, value: float) -> None:
    if found := modifier_input(result, name):
        owner, path = found
        if path == "value":
            owner.value = value
        else:
            owner[path[2:-2]] = float(value)
        result.update_tag()


def remove_unused() -> None:
    for collection in bpy.data.node_groups, bpy.data.materials:
        if (block := _ours(collection)) and not block.users:
            collection.remove(block)
