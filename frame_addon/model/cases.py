"""One load case or combination as a model of its own."""

from dataclasses import replace
from typing import Any

import numpy as np

from .structure import Model
from .table import Floats

MAGNITUDES = ("load", "displacement", "force", "force_end", "change", "gradient", "strain", "pressure")


def under(model: Model, name: str, factors: Floats) -> Model:
    """The model with the one load case `name`: the sum of its own cases, each times its factor."""

    def factored(table: Any) -> Any:
        table = table.take(factors[table.case] != 0)
        scaled = {key: (v.T * factors[table.case]).T for key, v in table.columns().items() if key in MAGNITUDES}
        return replace(table, case=np.zeros_like(table.case), **scaled)

    self_weight = float(factors @ list(model.load_cases.values()))
    return replace(model, load_cases={name: self_weight}, loads=model.loads.map(factored), combinations={})
