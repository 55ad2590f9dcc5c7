"""Sheets as rows of typed values. A bad cell is recorded as a fault, and reading goes on."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import Any, cast

from openpyxl.utils import get_column_letter

from ...model import ModelError
from ..faults import Faults
from ..spelling import Names, number_in
from .schema import PASSED_OVER, SHEETS, SYSTEMS, US_UNIT, key_of, measure, standard_unit
from .workbook import UNCALCULATED, Cells

LARGEST = 1e30
MOST_NAMED = 12
CHANGES = "This changes the answer."
_HEADER = re.compile(r"([^\[]*)(?:\[([^\]]*)\])?")


def text_of(value: Any) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def misspelt(key: str, known: Collection[str]) -> str | None:
    """The known key that differs from `key` by no more than a slip."""
    return next(iter(get_close_matches(key, known, 1, 0.82)), None)


class Book:
    """A workbook's `sheets` under their proper names, and what has been found wrong or left out so far."""

    def __init__(self) -> None:
        self.sheets: dict[str, Cells] = {}
        self.faults, self.system = Faults(), "Metric"
        self._notes: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self._reported: set[tuple[str, str]] = set()

    def fault(self, place: str, message: str) -> None:
        if (place, message) not in self._reported:
            self._reported.add((place, message))
            self.faults.add((place,), message)

    def raise_faults(self) -> None:
        if self.faults.count:
            raise ModelError("\n".join(self.faults.lines()))

    def note(self, what: str, name: str, effect: str = CHANGES) -> None:
        self._notes[what, effect][name] = None

    def leave_out(self, what: str, name: str, effect: str = CHANGES) -> None:
        self.note(f"Left out: {what}", name, effect)

    def warnings(self) -> tuple[str, ...]:
        """Those that change the answer come first."""
        lines = []
        for (what, effect), names in sorted(self._notes.items(), key=lambda note: CHANGES not in note[0][1]):
            shown = ", ".join(f"'{name}'" for name in list(names)[:MOST_NAMED])
            rest = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
            lines.append(f"{what} ({len(names)}): {shown}{rest}. {effect}".strip())
        return tuple(lines)

    def rows(self, title: str) -> list["Row"]:
        if not (cells := self.sheets.get(title)):
            return []
        known = {key_of(name): name for name in (*PASSED_OVER, *SHEETS[title])}
        header = header_row(cells, known)
        sheet = Sheet(self, title, header, {})
        sheet.find_columns(cells[header], known)
        return [Row(sheet, number, row) for number, row in cells.items() if number > header]

    def named(self, title: str) -> "Named":
        rows: dict[str, Row] = {}
        for row in self.rows(title):
            if (name := row.text("Name")) in rows:
                row.fault("Name", f"the name '{name}' is already used in row {rows[name].line}")
            elif name:
                rows[name] = row
        return Named(title, list(rows.values()), Names({name: index for index, name in enumerate(rows)}))


def _parts(header: Any) -> tuple[str, str]:
    """A header's key and unit."""
    found = _HEADER.match(text_of(header))
    assert found is not None
    return key_of(found[1]), (found[2] or "").strip()


def header_row(cells: Cells, known: Collection[str]) -> int:
    """The row, of the first few that are not empty, with the most known headers."""
    first = [number for number, _ in zip(cells, range(30), strict=False)]
    return max(first, key=lambda number: len({_parts(value)[0] for value in cells[number].values()} & {*known}))


@dataclass(frozen=True)
class Named:
    """The rows of a sheet that others refer to."""

    title: str
    rows: list["Row"]
    names: Names


@dataclass(frozen=True)
class Sheet:
    """`columns` holds each one's position, and the size of its unit."""

    book: Book
    title: str
    header: int
    columns: dict[str, tuple[int, float]]

    def place(self, column: int, line: int) -> str:
        return f"{self.title}!{get_column_letter(min(column + 1, 18278))}{line}"

    def find_columns(self, headers: dict[int, Any], known: dict[str, str]) -> None:
        strange = {}
        for column, header in headers.items():
            (key, unit), place = _parts(header), self.place(column, self.header)
            stem = key.rstrip("0123456789")
            if (name := known.get(key) or (stem != key and known.get(f"{stem}#"))) in SHEETS[self.title]:
                proper = str(name).replace("#", key[len(stem) :].lstrip("0"))
                if proper in self.columns:
                    self.book.fault(place, f"the column '{proper}' is there twice")
                self.columns[proper] = column, self._size(place, SHEETS[self.title][str(name)], unit)
            elif not name:
                strange[column] = key
        for column, key in strange.items():
            near = known.get(misspelt(key, known) or "", "")
            if near in SHEETS[self.title] and near not in self.columns:
                message = f"there is no column '{headers[column]}' in SAF. Did you mean '{near}'?"
                self.book.fault(self.place(column, self.header), message)
            else:
                self.book.leave_out(
                    "unknown columns", f"{self.title}: {headers[column]}", "They may change the answer."
                )

    def _size(self, place: str, metric: str, stated: str) -> float:
        system = self.book.system
        unit, size = standard_unit(metric, system)
        if not metric or stated in ("", "-", unit):
            return size
        found, wanted = measure(stated, SYSTEMS[system]), measure(unit, SYSTEMS[system])
        if found is None or wanted is None or found[1] != wanted[1]:
            self.book.fault(place, f"[{stated}] is not a unit for this column. Use [{unit}]")
        elif metric not in ("deg", "mrad") and bool(US_UNIT.search(stated)) != (system == "Imperial"):
            self.book.fault(place, f"[{stated}] is not {system}. Correct it, or the Model sheet's 'System of units'")
        return found[0] if found else size


@dataclass(frozen=True, slots=True)
class Row:
    """A value without a `default` is required. Numbers come in the model's units, and as NaN if they are faulty."""

    sheet: Sheet
    line: int
    cells: dict[int, Any]

    @property
    def name(self) -> str:
        return self.text("Name", f"row {self.line}")

    def place(self, column: str) -> str:
        if column in self.sheet.columns:
            return self.sheet.place(self.sheet.columns[column][0], self.line)
        return f"{self.sheet.title} row {self.line}"

    def fault(self, column: str, message: str) -> None:
        self.sheet.book.fault(self.place(column), message)

    def has(self, column: str) -> bool:
        return column in self.sheet.columns and self.sheet.columns[column][0] in self.cells

    def numbered(self, stem: str) -> list[str]:
        """The numbers of the filled columns such as "Multiplier 1"."""
        return [name[len(stem) + 1 :] for name in self.sheet.columns if name.startswith(stem) and self.has(name)]

    def _value(self, column: str, required: bool) -> Any:
        if column not in self.sheet.columns:
            if required:
                self.sheet.book.fault(f"{self.sheet.title} row {self.sheet.header}", f"there is no column '{column}'")
            return None
        value = self.cells.get(self.sheet.columns[column][0])
        if value is UNCALCULATED:
            self.fault(column, "the formula has no stored value. Open the workbook in a spreadsheet and save it")
            return None
        if value is None and required:
            self.fault(column, f"'{column}' is empty")
        return value

    def text(self, column: str, default: str | None = None) -> str:
        value = self._value(column, default is None)
        return (default or "") if value is None else text_of(value)

    def items(self, column: str, default: str | None = None) -> list[str]:
        return [item.strip() for item in self.text(column, default).split(";") if item.strip()]

    def parsed(self, column: str, value: Any) -> float:
        """A number from a cell, or from a part of its text, without its unit."""
        try:
            number = value if type(value) in (int, float) else number_in(str(value))
        except ValueError as error:
            self.fault(column, str(error))
            return math.nan
        if not abs(number) < LARGEST:
            self.fault(column, "the number is too large")
            return math.nan
        return float(number)

    def unit(self, column: str) -> float:
        return self.sheet.columns.get(column, (0, 1.0))[1]

    def number(self, column: str, default: float | None = None, *, plain: bool = False) -> float:
        """`plain` leaves out the column's unit."""
        if (value := self._value(column, default is None)) is None:
            return math.nan if default is None else default
        return self.parsed(column, value) * (1 if plain else self.unit(column))

    def size(self, column: str, default: float | None = None) -> float:
        """A number that is not negative."""
        if (number := self.number(column, default)) < 0:
            self.fault(column, f"'{column}' must not be negative")
            return math.nan
        return number

    def numbers(self, column: str, text: str | None = None, count: int = 0) -> list[float]:
        """A list such as "(1; 2; 3)": the cell's, or the part `text` of it."""
        text = self.text(column) if text is None else text
        found = [self.parsed(column, item) * self.unit(column) for item in text.strip("() ").split(";") if item.strip()]
        if count and len(found) != count:
            if text:
                self.fault(column, f'expected {count} numbers with semicolons between them, not "{text[:40]}"')
            return [math.nan] * count
        return found

    def choice(self, column: str, options: Sequence[str], default: str | None = None) -> str:
        """One of the `options`, or "" after a fault."""
        if (word := self.text(column, default)) in options or not word:
            return word
        for option in options:
            if key_of(option) == key_of(word):
                return option
        self.sheet.book.faults.unknown((self.place(column),), f"'{column}' cannot be '{word[:60]}'", word, options)
        return ""

    def find(self, column: str, among: Named, name: str | None = None) -> int | None:
        """The index of the row that the cell, or the part `name` of it, refers to."""
        if not (name := self.text(column) if name is None else name):
            return None
        if not (meant := among.names.meant_by(name)):
            with suppress(ValueError):  # a spreadsheet may have turned the name 007 into the number 7
                meant = among.names.meant_by(cast(Real, number_in(name)))
        if len(meant) == 1:
            return among.names.rows[meant[0]]
        message = f"there is no '{name[:60]}' in {among.title}"
        self.sheet.book.faults.unknown((self.place(column),), message, name, among.names.rows, listing=False)
        return None
