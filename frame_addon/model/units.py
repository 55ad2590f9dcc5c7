"""The units that a model's numbers are in."""

from dataclasses import dataclass

from .errors import ModelError

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lbf": 4.4482216152605, "kip": 4448.2216152605}
GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class Units:
    length: str = "m"
    force: str = "N"

    def __post_init__(self) -> None:
        for kind, unit, known in ("length", self.length, METRES), ("force", self.force, NEWTONS):
            if unit not in known:
                raise ModelError(f"Unknown {kind} unit '{unit}'. Use one of: {', '.join(known)}.")

    @property
    def metres(self) -> float:
        """Metres in one unit of length."""
        return METRES[self.length]

    @property
    def newtons(self) -> float:
        """Newtons in one unit of force."""
        return NEWTONS[self.force]

    def si(self, length: int = 0, force: int = 0) -> float:
        """The SI value of one unit of length**`length` * force**`force`."""
        return self.metres**length * self.newtons**force
