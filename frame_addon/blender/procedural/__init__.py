"""Geometry nodes that make structures: the node groups that we ship, and the parametric samples."""

from .groups import GROUPS, node_group
from .samples import PARAMETRIC, add_modifier

__all__ = ["GROUPS", "PARAMETRIC", "add_modifier", "node_group"]
