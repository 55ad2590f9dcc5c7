"""Cases that cannot be added up. Each load case and combination is solved under its own factored loads."""

from typing import Any

import numpy as np

from ..model import Bools, Model
from ..model.cases import under
from .equations import Equations
from .loading import make_loading
from .one_way import MOST_CORRECTIONS, Links
from .results import diagram_arrays
from .second_order import SecondOrder, solve_second_order
from .statics import Static, solve_static


def links_under(model: Model, name: str, equations: Equations) -> Links:
    """The one-way links, for the load case or combination `name`."""
    single = under(model, name, model.factors(name))
    return Links(solve_static(single, make_loading(single, equations.structure), equations))


def solve_nonlinear(model: Model, equations: Equations, warnings: list[str]) -> dict[str, Any]:
    rows = []
    traced: dict[str, Any] = {}
    for row, name in enumerate(model.case_names):
        links = links_under(model, name, equations)
        open_links, static = links.settle()
        second = None
        if model.analysis.order == "second":
            open_links, second = _second_order(links, open_links, static)
            static = second.static
        arrays: dict[str, Any] = static.arrays(np.ones((1, 1)))
        warnings += [*static.equations.cautions, *static.warnings(arrays)]
        if second:
            arrays |= {key: arrays[key][:, : len(model.nodes)] for key in ("displacements", "reactions")}
            arrays["end_forces"] = second.refinement.whole_end_forces(arrays["end_forces"])
            traced |= diagram_arrays(f"case.{row}", second.diagrams)
            warnings += second.warnings
        slack, lifted = links.parts(open_links)
        lifted_nodes = np.isin(np.arange(len(model.nodes)), model.supports.node[lifted.any(axis=1)])
        rows.append(arrays | {"slack": slack[None], "lifted": lifted_nodes[None]})
    return {key: np.concatenate([arrays[key] for arrays in rows]) for key in rows[0]} | traced


def _second_order(links: Links, open_links: Bools, first: Static) -> tuple[Bools, SecondOrder]:
    for _ in range(MOST_CORRECTIONS):
        second = solve_second_order(first, links.parts(open_links)[0])
        displacements = second.static.solution.displacements[: len(links.model.nodes)]
        if (
            not len(open_links)
            or not (wrong := links.wrong(open_links, displacements, second.static.reactions()[0])).any()
        ):
            return open_links, second
        open_links = open_links ^ wrong
        first = links.solve(open_links)
    raise links.unsettled(wrong)
