"""What a user can say about a file that does not say it itself."""

from dataclasses import dataclass

from ..model import Units


@dataclass(frozen=True)
class ReadOptions:
    """`units` are those that the file's numbers are in. Ends within `tolerance` metres of each other are joined."""

    units: Units | None = None
    tolerance: float | None = None
