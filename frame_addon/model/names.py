"""Keeping names unique."""

from collections.abc import Container, Iterable
from itertools import count

import numpy as np
from numpy.typing import NDArray


def unused_name(name: str, taken: Container[str]) -> str:
    """`name`, or the first of name.001, name.002, ... that is not taken."""
    return name if name not in taken else next(new for n in count(1) if (new := f"{name}.{n:03}") not in taken)


def unique_names(names: Iterable[str]) -> NDArray[np.object_]:
    """The names, with a suffix on each repeat and the lowest free number in place of each blank."""
    result = list(names)
    taken = set(result)
    if len(taken) < len(result) or "" in taken:
        seen, counters = {""}, dict.fromkeys(taken, 0)
        for index, name in enumerate(result):
            while name in seen and result[index] in taken:
                counters[name] += 1
                result[index] = f"{name}.{counters[name]:03}" if name else str(counters[name])
            seen.add(name)
            taken.add(result[index])
    return np.array(result, object)
