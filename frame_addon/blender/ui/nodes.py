"""Our node groups in the node editor's Add menu."""

from typing import Any

import bpy
from bpy.props import EnumProperty
from bpy.types import Context, Event, Menu, Operator

from ..procedural import GROUPS, node_group


class FRAME_OT_add_node(Operator):
    """Add a node that describes a structure"""

    bl_idname = "frame.add_node"
    bl_label = "Add Frame Node"
    bl_options = {"REGISTER", "UNDO"}

    group: EnumProperty(name="Node", items=[(title, title, note) for title, (_, note) in GROUPS.items()])

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Open a geometry node tree first")
        tree = getattr(context.space_data, "edit_tree", None)
        return tree is not None and tree.type == "GEOMETRY" and tree.is_editable

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return GROUPS[properties.group][1]

    def execute(self, context: Any) -> set[Any]:
        nodes = context.space_data.edit_tree.nodes
        for other in nodes:
            other.select = False
        node = nodes.active = nodes.new("GeometryNodeGroup")
        node.node_tree, node.location, node.width = node_group(self.group), context.space_data.cursor_location, 180
        return {"FINISHED"}

    def invoke(self, context: Any, event: Event) -> set[Any]:
        if context.region.type == "WINDOW":
            context.space_data.cursor_location_from_region(event.mouse_region_x, event.mouse_region_y)
        self.execute(context)
        bpy.ops.node.translate_attach_remove_on_cancel("INVOKE_DEFAULT")
        return {"FINISHED"}


class FRAME_MT_nodes(Menu):
    bl_label = "Frame"

    def draw(self, context: Context) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        for title in GROUPS:
            self.layout.operator("frame.add_node", text=title).group = title


CLASSES = FRAME_OT_add_node, FRAME_MT_nodes
