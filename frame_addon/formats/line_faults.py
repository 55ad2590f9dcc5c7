"""The faults of a text file, by line."""

from ..model import ModelError
from .faults import Faults


class LineFaults:
    """Faults that are `found` in any order, each with its line, and raised together in the file's order."""

    def __init__(self) -> None:
        self.noun = "line"
        self.found: list[tuple[int, str]] = []

    def add(self, line: int, message: str) -> None:
        self.found.append((int(line), message))

    def error(self) -> ModelError:
        faults = Faults()
        for line, message in sorted(dict.fromkeys(self.found), key=lambda fault: fault[0]):
            faults.add((f"{self.noun} {line}",), message)
        return ModelError("\n".join(faults.lines()))
