"""Checks that a model makes sense, whoever made it. Stability is the solver's business."""

from collections.abc import Iterator

import numpy as np

from .errors import ModelError, listed
from .geometry import ideal_positions, norm
from .loads import LoadAxes
from .parts import FREEDOMS, MemberKind
from .structure import PLANES, TYPES, Model
from .table import Bools, Ints

OFF_PLANE = 1e-5  # of the model's size: more than single-precision rounding, less than any drawn offset
MOST_MODES = 500
FARTHEST = 1e30
ZERO_LENGTH = 1e-12  # of the model's size

Faults = Iterator[ModelError]


def check(model: Model) -> None:
    """Raise one ModelError that lists the model's faults. Each stage relies on the one before it."""
    for stage in (_references,), (_definitions, _members, _geometry, _supports, _loads, _combinations, _analysis):
        raise_all([fault for find in stage for fault in find(model)])


def raise_all(faults: list[ModelError]) -> None:
    """Raise the faults, if there are any, as one error with a line for each."""
    if faults:
        nodes = dict.fromkeys(node for fault in faults for node in fault.nodes)
        members = dict.fromkeys(member for fault in faults for member in fault.members)
        raise ModelError("\n".join(map(str, faults)), nodes, members)


def at_nodes(model: Model, nodes: Ints, message: str) -> Faults:
    """A fault if there are any `nodes`. Their names replace the {} in `message`."""
    if len(nodes):
        yield ModelError(listed("node", model.nodes.name[nodes]).join(message.rsplit("{}", 1)), nodes=nodes)


def at_members(model: Model, members: Ints, message: str) -> Faults:
    """A fault if there are any `members`. Their names replace the {} in `message`."""
    if len(members):
        yield ModelError(listed("member", model.members.name[members]).join(message.rsplit("{}", 1)), members=members)


def _rows(wrong: Bools) -> Ints:
    return np.unique(np.nonzero(wrong)[0]) if wrong.any() else np.zeros(0, np.int64)


def _references(model: Model) -> Faults:
    if model.type not in TYPES:
        yield ModelError(f"Unknown type '{model.type}'. Use one of: {', '.join(TYPES)}.")
    if model.plane not in (None, *PLANES):
        yield ModelError(f"Unknown plane '{model.plane}'. Use one of: {', '.join(PLANES)}.")
    if not len(model.members):
        yield ModelError("The model has no members.")
    counts = {
        "node": len(model.nodes),
        "nodes": len(model.nodes),
        "member": len(model.members),
        "section": len(model.sections),
        "material": len(model.materials),
        "kind": len(MemberKind),
        "panel": len(model.panels),
        "case": len(model.load_cases),
    }
    for title, table in {"members": model.members, "supports": model.supports, **model.loads.tables()}.items():
        for key, index in table.columns().items() if len(table) else ():
            if key in counts and len(rows := _rows((index < 0) | (index >= counts[key]))):
                yield ModelError(f"In {title}, {listed('row', rows)}: '{key}' refers to nothing in the model.")
    corners = np.concatenate([np.zeros(0, np.int64), *model.panels])
    if ((corners < 0) | (corners >= len(model.nodes))).any():
        yield ModelError("A panel refers to a node that is not in the model.")


def _definitions(model: Model) -> Faults:
    for noun, items, positive, not_negative in (
        ("Material", model.materials, ("E", "G", "fy"), ("unit_weight",)),
        ("Section", model.sections, (), ("A", "Iy", "Iz", "J", "Ay", "Az")),
    ):
        for item in items:
            for key in positive + not_negative:
                value = getattr(item, key)
                if value is not None and not (0 < value < np.inf or (value == 0 and key in not_negative)):
                    yield ModelError(f"{noun} '{item.name}': {key} must be a positive number, not {value:g}.")
    for material in model.materials:
        if not np.isfinite(material.alpha or 0):
            yield ModelError(f"Material '{material.name}': alpha is not a finite number.")
    for section in model.sections:
        if section.Iyz and not section.Iyz * section.Iyz < (section.Iy or 0) * (section.Iz or 0):
            yield ModelError(f"Section '{section.name}': Iyz² must be less than Iy·Iz.")


def _members(model: Model) -> Faults:
    members = model.members
    yield from at_members(model, _rows(~np.isfinite(members.roll)), "The roll of {} is not a finite number.")
    yield from at_members(model, _rows(~(members.end_springs >= 0)), "An end spring of {} is negative or not a number.")


def _supports(model: Model) -> Faults:
    supports = model.supports
    twisted = ~(abs(supports.axes @ supports.axes.transpose(0, 2, 1) - np.eye(3)) < 1e-9)
    twisted[np.linalg.det(supports.axes) < 0] = True
    for wrong, message in (
        (np.bincount(supports.node)[supports.node] > 1, "There is more than one support at {}."),
        (~(np.isfinite(supports.springs) & (supports.springs >= 0)), "A spring at {} is negative or not finite."),
        (supports.fixed & (supports.springs > 0), "The support at {} has a spring on a freedom that it also fixes."),
        (supports.lift_off & ~supports.fixed & ~(supports.springs > 0), "A freedom that lifts off at {} is not held."),
        (twisted, "The axes of the support at {} are not right-handed unit vectors at right angles."),
    ):
        yield from at_nodes(model, supports.node[_rows(wrong)], message)


def _loads(model: Model) -> Faults:
    loads = model.loads
    lines, points, settlements = loads.distributed, loads.point, loads.settlements
    fixed = np.zeros((len(model.nodes), 6), bool)
    fixed[model.supports.node] = model.supports.fixed
    loose = (settlements.displacement != 0) & ~fixed[settlements.node]
    free = ", ".join(np.array(FREEDOMS)[loose.any(axis=0)])
    in_order = (lines.start >= 0) & (lines.start < lines.end) & (lines.end <= 1)
    rules = [
        (lines, ~in_order, "a line load on {} needs 0 ≤ from < to ≤ 1 (fractions of the length)"),
        (points, ~((points.at >= 0) & (points.at <= 1)), "a point load on {} needs 0 ≤ at ≤ 1 (of the length)"),
        (points, points.axes == LoadAxes.PROJECTED, "a point load on {} cannot be projected"),
        (loads.area, loads.area.axes == LoadAxes.LOCAL, "an area load on {} has no local axes: use a pressure"),
        (settlements, loose, f"a settlement at {{}} moves {free}, which no support fixes there"),
    ]
    rules += [
        (table, ~np.isfinite(values), f"'{key}' of a load on {{}} is not a finite number")
        for table in loads.tables().values()
        for key, values in table.columns().items()
        if values.dtype == float and len(values)
    ]
    for table, wrong, message in rules:
        if wrong.any():
            yield from load_faults(model, table.take(_rows(wrong)), message)
    for name, self_weight in model.load_cases.items():
        if not np.isfinite(self_weight):
            yield ModelError(f"Load case '{name}': self_weight is not a finite number.")


def load_faults(model: Model, table: object, message: str) -> Faults:
    """A fault for each load case in a table of loads. What they act on replaces the {} in `message`."""
    columns, names = vars(table), list(model.load_cases)
    for case in np.unique(columns["case"]):
        chosen, text = columns["case"] == case, f"Load case '{names[case]}': {message}."
        if "member" in columns:
            yield from at_members(model, columns["member"][chosen], text)
        elif "node" in columns:
            yield from at_nodes(model, columns["node"][chosen], text)
        else:
            corners = np.concatenate([model.panels[panel] for panel in columns["panel"][chosen]])
            yield from at_nodes(model, corners, text)


def _combinations(model: Model) -> Faults:
    for name, parts in model.combinations.items():
        if name in model.load_cases:
            yield ModelError(f"'{name}' names both a load case and a combination.")
        for case, factor in parts.items():
            if case not in model.load_cases:
                yield ModelError(f"Combination '{name}' uses '{case}', which is not a load case.")
            elif not np.isfinite(factor):
                yield ModelError(f"Combination '{name}': the factor on '{case}' is not a finite number.")


def _analysis(model: Model) -> Faults:
    analysis = model.analysis
    if analysis.order not in ("first", "second"):
        yield ModelError(f"Unknown order of analysis '{analysis.order}'. Use first or second.")
    for kind, modes in ("buckling", analysis.buckling_modes), ("vibration", analysis.modal_modes):
        if not 0 <= modes <= MOST_MODES:
            yield ModelError(f"The number of {kind} modes must be from 1 to {MOST_MODES}, not {modes}.")
    if analysis.buckling_modes and analysis.buckling_case not in model.case_names:
        yield ModelError(f"Buckling is asked for '{analysis.buckling_case}', which is no load case or combination.")
    for case, factor in analysis.mass_from.items() if analysis.modal_modes else ():
        if case not in model.case_names:
            yield ModelError(f"Mass is taken from '{case}', which is no load case or combination.")
        elif not 0 <= factor < np.inf:
            yield ModelError(f"The factor on the mass from '{case}' must be a positive number, not {factor:g}.")


def _geometry(model: Model) -> Faults:
    if len(wild := _rows(~(abs(model.nodes.xyz) < FARTHEST))):
        yield from at_nodes(model, wild, "A coordinate of {} is too large, or not a finite number.")
        return
    ideal, size = ideal_positions(model), model.size
    if ideal is not model.nodes.xyz:
        plane = model.plane_name
        home = f"on one line in the {plane} plane" if model.type == "beam" else f"in one plane parallel to {plane}"
        off = _rows(norm(model.nodes.xyz - ideal) > OFF_PLANE * size)
        yield from at_nodes(model, off, f"A {model.type} must lie {home}, which leaves out {{}}.")
        if len(off):
            return
    ends = model.members.nodes
    short = norm(ideal.take(ends[:, 1], axis=0) - ideal.take(ends[:, 0], axis=0)) <= ZERO_LENGTH * size
    yield from at_members(model, _rows(short), "Zero length: both ends of {} are at the same point.")
