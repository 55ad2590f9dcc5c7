"""The faults of one file, gathered so that they can be reported together."""

from collections.abc import Collection

from .spelling import nearest

MOST_SHOWN = 50

Place = tuple[str | int, ...]  # keys, and positions in lists


def key_path(place: Place) -> str:
    """Such as load_cases.snow.nodal[0].force."""
    path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in place)
    return path.removeprefix(".") or "top level"


class Faults:
    def __init__(self) -> None:
        self.count = 0
        self._shown: list[str] = []

    def add(self, place: Place, message: str) -> None:
        self.count += 1
        if self.count <= MOST_SHOWN:
            self._shown.append(f"{key_path(place)}: {message}{'' if message.endswith('?') else '.'}")

    def unknown(
        self, place: Place, message: str, word: str, known: Collection[str], listing: bool = True
    ) -> str | None:
        """Add a fault about `word`, with the known word that it nearly is, which is returned, or else all of them."""
        near = nearest(word, known) if self.count < MOST_SHOWN else None
        if near is not None:
            message += f". Did you mean '{near}'?"
        elif listing:
            message += f". Use one of: {', '.join(known)}"
        self.add(place, message)
        return near

    def lines(self) -> list[str]:
        hidden = self.count - len(self._shown)
        return [*self._shown, f"And {hidden:,} more."] if hidden else list(self._shown)
