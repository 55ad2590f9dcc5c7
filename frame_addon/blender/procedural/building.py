"""Writing a node tree as expressions."""

from collections import Counter
from typing import Any

import bpy

Socket = Any  # an output socket, or a constant in its place


class Builder:
    """A new geometry node group, with a Geometry input and output."""

    def __init__(self, name: str, description: str = "") -> None:
        self.tree: Any = bpy.data.node_groups.new(name, "GeometryNodeTree")
        self.tree.description = description
        interface: Any = self.tree.interface
        interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
        self._inputs = self.tree.nodes.new("NodeGroupInput")
        self.geometry = self.input("Geometry", "Geometry")

    def input(self, name: str, kind: str, default: Any = None, description: str = "", **settings: Any) -> Socket:
        item = self.tree.interface.new_socket(name, description=description, socket_type=f"NodeSocket{kind}")
        identifier = item.identifier
        for key, value in (settings if default is None else settings | {"default_value": default}).items():
            setattr(item, key, value)
        return next(socket for socket in self._inputs.outputs if socket.identifier == identifier)

    def outputs(self, kind: str, inputs: dict[Any, Socket], **settings: Any) -> Any:
        """Add a node and return its outputs. A list joins several sockets to one input."""
        node = self.tree.nodes.new(kind)
        for key, value in settings.items():
            setattr(node, key, value)
        for key, value in inputs.items():
            for source in value if isinstance(value, list) else [value]:
                if isinstance(source, bpy.types.NodeSocket):
                    self.tree.links.new(source, node.inputs[key])
                else:
                    node.inputs[key].default_value = source
        return node.outputs

    def node(self, kind: str, *inputs: Socket, **settings: Any) -> Socket:
        """The first output of a new node that has these first inputs."""
        return self.outputs(kind, dict(enumerate(inputs)), **settings)[0]

    def math(self, operation: str, *values: Socket) -> Socket:
        return self.node("ShaderNodeMath", *values, operation=operation)

    def vector(self, operation: str, *values: Socket) -> Socket:
        outputs = self.outputs("ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)
        return outputs["Value" if operation in ("DOT_PRODUCT", "LENGTH") else "Vector"]

    def logic(self, operation: str, *values: Socket) -> Socket:
        return self.node("FunctionNodeBooleanMath", *values, operation=operation)

    def xyz(self, *values: Socket) -> Socket:
        return self.node("ShaderNodeCombineXYZ", *values)

    def split(self, vector: Socket) -> Any:
        return self.outputs("ShaderNodeSeparateXYZ", {0: vector})

    def named(self, name: Socket, kind: str) -> Socket:
        return self.outputs("GeometryNodeInputNamedAttribute", {"Name": name}, data_type=kind)["Attribute"]

    def prefixed(self, prefix: str, name: Socket) -> Socket:
        # Join Strings would do, but the order of its inputs is that of their links, which a script cannot rely on.
        return self.outputs("FunctionNodeReplaceString", {"String": f"{prefix}*", "Find": "*", "Replace": name})[0]

    def store(self, name: Socket, domain: str, kind: str, value: Socket, selection: Socket = True) -> None:
        inputs = {"Geometry": self.geometry, "Selection": selection, "Name": name, "Value": value}
        self.geometry = self.outputs("GeometryNodeStoreNamedAttribute", inputs, domain=domain, data_type=kind)[0]

    def finish(self) -> Any:
        """Put out the geometry, and lay the nodes out in columns, each to the left of those that it feeds."""
        self.outputs("NodeGroupOutput", {0: self.geometry})
        depth = {node.name: 0 for node in self.tree.nodes}
        for link in reversed(list(self.tree.links)):
            depth[link.from_node.name] = max(depth[link.from_node.name], depth[link.to_node.name] + 1)
        rows: Counter[int] = Counter()
        for node in reversed(list(self.tree.nodes)):
            column = depth[node.name]
            node.location, node.select = (-230 * column, -300 * rows[column]), False
            node.width = 180
            rows[column] += 1
        return self.tree
