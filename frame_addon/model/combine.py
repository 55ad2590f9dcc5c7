"""Putting models together, and taking rows out of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .loads import Loads
from .names import unused_name
from .parts import Material, MemberKind, Members, Nodes, Section, Supports
from .structure import Model
from .table import Bools, Ints

Named = TypeVar("Named", Section, Material)


def reindexed(table: Any, **maps: Ints) -> Any:
    """The table with its index columns sent through `maps`. Rows that are sent to -1 are dropped."""
    changed = {key: new[getattr(table, key)] for key, new in maps.items() if key in vars(table)}
    kept = np.ones(len(table), bool)
    for index in changed.values():
        kept &= index >= 0
    return replace(table, **changed).take(kept)


def renumbering(kept: Bools) -> Ints:
    """Each row's index once those that are not `kept` are gone, or -1."""
    return np.where(kept, np.cumsum(kept) - 1, -1)


def add_loads(first: Loads, second: Loads) -> Loads:
    return Loads(**{kind: table.join([table, getattr(second, kind)]) for kind, table in first.tables().items()})


def _add_named(items: Sequence[Named], others: Sequence[Named]) -> tuple[tuple[Named, ...], Ints]:
    merged = list(items)
    for other in others:
        if other not in merged:
            merged.append(replace(other, name=unused_name(other.name, {item.name for item in merged})))
    fresh = iter(range(len(items), len(merged)))
    return tuple(merged), np.array([items.index(item) if item in items else next(fresh) for item in others], np.int64)


def _add_cases(model: Model, other: Model) -> tuple[dict[str, float], dict[str, dict[str, float]], list[str]]:
    cases = model.load_cases | {name: own for name, own in other.load_cases.items() if name not in model.load_cases}
    notes = [
        f"The joined structures had different self-weight factors in load case '{name}'; {cases[name]:g} now applies."
        for name, factor in other.load_cases.items()
        if factor != cases[name]
    ]
    combinations: dict[str, dict[str, float]] = {}
    for name, parts in (*model.combinations.items(), *other.combinations.items()):
        if combinations.get(name) != parts:
            combinations[unused_name(name, {*cases, *combinations})] = parts
    return cases, combinations, notes


def join_models(model: Model, other: Model) -> tuple[Model, list[str]]:
    """Both models in the first one's units and type, and notes on where they disagreed. Coordinates are not scaled.

    Load cases of the same name merge. Sections, materials and combinations that differ are all kept.
    """
    other = replace(other.in_units(model.units), nodes=other.nodes)
    sections, section = _add_named(model.sections, other.sections)
    materials, material = _add_named(model.materials, other.materials)
    cases, combinations, notes = _add_cases(model, other)
    if (model.type, model.analysis) != (other.type, other.analysis):
        notes.append(f"The joined structures had different types or analysis options; this is a {model.type}.")
    maps = {
        "node": len(model.nodes) + np.arange(len(other.nodes)),
        "member": len(model.members) + np.arange(len(other.members)),
        "panel": len(model.panels) + np.arange(len(other.panels)),
        "case": np.array([list(cases).index(name) for name in other.load_cases], np.int64),
    }
    members = reindexed(other.members, section=section, material=material)
    members = members.put(other.is_bar & (members.kind == MemberKind.FRAME), kind=MemberKind.TRUSS)
    joined = replace(
        model,
        nodes=Nodes.join([model.nodes, other.nodes]),
        members=Members.join([model.members, replace(members, nodes=members.nodes + len(model.nodes))]),
        supports=Supports.join([model.supports, reindexed(other.supports, **maps)]),
        panels=(*model.panels, *(panel + len(model.nodes) for panel in other.panels)),
        loads=add_loads(model.loads, other.loads.map(lambda table: reindexed(table, **maps))),
        sections=sections,
        materials=materials,
        load_cases=cases,
        combinations=combinations,
        warnings=tuple(dict.fromkeys(model.warnings + other.warnings)),
    )
    return joined, notes
