"""Keywords, numbers and names as people type them, for every reader."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral, Real

from ..model import names as naming

MOST_TO_COMPARE = 5000  # names; comparing spellings is slow

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def folded(word: str) -> str:
    """A keyword without its letter case, stray spaces, or choice of space, hyphen or underscore."""
    return "_".join(unicodedata.normalize("NFKC", word).replace("-", " ").casefold().split())


def number_in(text: str) -> float:
    """The number that `text` spells, with a decimal point or an unambiguous comma. Raises ValueError with why not."""
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    if _THOUSANDS.fullmatch(plain):
        raise ValueError(f'"{plain}" is ambiguous; write {plain.replace(",", "")} or {plain.replace(",", ".")}')
    if not _DECIMAL.fullmatch(plain := plain.replace(",", ".")):
        raise ValueError(f'expected a number, not "{text[:40]}"')
    return float(plain)


def nearest(word: str, known: Collection[str]) -> str | None:
    """The known word that `word` nearly is, if any."""
    if len(known) > MOST_TO_COMPARE:
        return None
    spellings = {folded(name)[:100]: name for name in known}
    close = get_close_matches(folded(word)[:100], spellings, 1, 0.65)
    return spellings[close[0]] if close else None


def unique_names(names: Collection[object]) -> list[str]:
    """`model.names.unique_names` as a list, for names that may be numbers."""
    return list(naming.unique_names(map(str, names)))


class Names:
    """A table's names and their `rows`. The row of an entry that could not be read is None."""

    def __init__(self, rows: dict[str, int | None]) -> None:
        self.rows = rows

    def meant_by(self, given: str | Real) -> list[str]:
        """The names that `given` can mean: itself, or else those that differ in stray spaces or have its value."""
        if isinstance(given, str | Integral) and str(given) in self.rows:
            return [str(given)]
        return self._loosely.get(_trimmed(given) if isinstance(given, str) else given, [])

    @cached_property
    def _loosely(self) -> dict[object, list[str]]:
        found: dict[object, list[str]] = defaultdict(list)
        for name in self.rows:
            found[_trimmed(name)].append(name)
            if _DECIMAL.fullmatch(name.strip()):
                found[float(name)].append(name)
        return found


def _trimmed(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))
