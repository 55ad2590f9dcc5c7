"""Frame3DD input files (.3dd)."""

from pathlib import Path

import numpy as np

from ...model import Model, ModelError
from ..files import read_text
from ..line_faults import LineFaults
from ..options import ReadOptions
from .layout import read_tables
from .numbers import Numbers, readings, split_title
from .translation import translate

__all__ = ["read_frame3dd"]


def read_frame3dd(path: Path, options: ReadOptions) -> Model:
    """The model with the file's own numbers, which are taken to be in `options.units`."""
    text, guessed = read_text(path)
    title, data = split_title(text)
    errors = []
    for reading in readings(data):
        numbers = Numbers(reading, LineFaults())
        try:
            with np.errstate(all="ignore"):  # what overflows is refused by the model's checks
                tables = read_tables(numbers)
                return translate(tables, title, options.units, [*guessed, *numbers.warnings()])
        except ModelError as error:
            errors.append(error)
    raise errors[0]
