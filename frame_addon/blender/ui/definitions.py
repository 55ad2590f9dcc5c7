"""What the Sections and Materials panels share: catalogue searches, and edits that can be refused."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import bpy
from bpy.types import Context, Event, UILayout

from ...model import ModelError, Units
from .. import fields
from ..editing import Editing, View
from ..storage import Draft
from .listings import Definitions

# A field cannot report an error, so the panel shows the last one while the item that refused it is unchanged.
_refusal: dict[str, str] = {}


def setter(listing: Definitions, change: Callable[[Any, Any, Units], Any]) -> fields.Setter:
    """For a field whose `change` makes a new item from the row's item, the value and the units."""

    def put(view: View, row: int, value: Any) -> Draft:
        item = listing.items(view)[row]
        _refusal.clear()
        try:
            return listing.put(view, row, change(item, value, view.units))
        except ModelError as error:
            _refusal[repr(item)] = f"Not changed: {error}"
            raise

    return put


def draw_refusal(layout: UILayout, context: Context, item: Any) -> None:
    if message := _refusal.get(repr(item)):
        box = layout.box()
        box.alert = True
        fields.draw_paragraph(box, context, message, "ERROR")


def catalogue_field(listing: Definitions, names: Callable[[], Iterable[str]], find: Callable[[str, Units], Any]) -> Any:
    """Replaces the row's item with one from the catalogue. A name that the user chose is kept."""

    def change(item: Any, name: str, units: Units) -> Any:
        if not name.strip():
            return replace(item, catalogue=None)
        found = find(name, units)
        return replace(found, name=item.name) if is_named_by_user(item) else found

    return fields.text(
        lambda view, row: listing.items(view)[row].catalogue or "",
        setter(listing, change),
        name="Catalogue",
        description=f"Search for a standard {listing.noun} to replace this one, on every member that has it",
        search=lambda self, context, text: list(names()),
    )


def plain_name(item: Any) -> str:
    """What an item is called until the user names it."""
    return str(item.catalogue or (getattr(item, "shape", None) or type(item).__name__).capitalize())


def is_named_by_user(item: Any) -> bool:
    stem, dot, copy = item.name.rpartition(".")
    return plain_name(item) not in (item.name, stem if dot and copy.isdigit() else None)


class Searching(Editing):
    """A pop-up over a catalogue, whose `choice` goes to the selected edges or, with none, only into the list."""

    listing: Definitions

    def find(self, units: Units) -> Any:
        raise NotImplementedError

    def invoke(self: Any, context: Context, event: Event) -> set[Any]:
        context.window_manager.invoke_search_popup(self)
        return {"INTERFACE"}

    def change(self, view: View) -> Draft:
        item, listing = self.find(view.units), self.listing
        if len(view.selection.edges):
            return listing.give(view, item)
        items = listing.items(view)
        index = items.index(item) if item in items else len(items)
        return listing.put(view, index, item).activated(listing.active, index)


class Assigning(Editing):
    """From a menu, with no arguments, it opens the operator that `search` names."""

    search: str

    def invoke(self: Any, context: Context, event: Event) -> set[Any]:
        if any(self.properties.is_property_set(key) for key in self.properties.bl_rna.properties.keys()[1:]):
            return set(self.execute(context))
        operators: Any = bpy.ops
        getattr(operators.frame, self.search)("INVOKE_DEFAULT")
        return {"INTERFACE"}
