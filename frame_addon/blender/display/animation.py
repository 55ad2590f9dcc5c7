"""Swinging the result's amplitude with a driver, which plays and renders without the add-on or Python."""

from typing import Any

from . import nodes

PERIOD = 50  # frames: Blender's default range holds five
LOADING = f"(1 + cos((frame - 1) * 2 * pi / {PERIOD})) / 2"  # from the deformed shape to rest and back


def is_animated(result: Any) -> bool:
    found = nodes.modifier_input(result, nodes.AMPLITUDE)
    if not (found and result.animation_data):
        return False
    return result.animation_data.drivers.find(nodes.whole_path(*found)) is not None


def start(result: Any, expression: str = LOADING) -> None:
    if found := nodes.modifier_input(result, nodes.AMPLITUDE):
        found[0].driver_add(found[1]).driver.expression = expression


def stop(result: Any) -> None:
    if found := nodes.modifier_input(result, nodes.AMPLITUDE):
        found[0].driver_remove(found[1])
        nodes.set_input(result, nodes.AMPLITUDE, 1.0)
