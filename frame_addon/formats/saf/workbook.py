"""The cells of an .xlsx file, within limits."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO

import openpyxl

from ...model import ModelError
from ..files import MAX_BYTES

MOST_PARTS = 2000
MOST_PACKED = 200  # times; real sheets pack about tenfold
SMALL_PART = 1 << 22  # bytes, which may be packed however tightly
MOST_ROWS = 1 << 20  # in a sheet, as in Excel
MOST_CELLS = 100_000_000
UNCALCULATED = object()  # a formula that was saved without its value

Cells = dict[int, dict[int, Any]]  # by row from 1, and then column from 0; blank ones are absent


def read_cells(path: Path) -> dict[str, Cells]:
    """Each sheet's cells, with formulas as their values and text without its outer spaces."""
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, about styles and validation
            _check_size(path, file)
            return _sheets(path, file)
    except ModelError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each fail in ways of their own
        if isinstance(error, OSError) and error.filename:
            raise ModelError(f"Cannot read '{path}': {(error.strerror or str(error)).lower()}.") from error
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise ModelError(
            f"'{path}' is damaged, cut short, locked with a password, or not an .xlsx workbook ({cause})."
        ) from error


def _check_size(path: Path, file: BinaryIO) -> None:
    """The stated sizes can be trusted, since zipfile unpacks no more than they say."""
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
    unpacked, packed = sum(part.file_size for part in parts), path.stat().st_size
    for beyond, limit in (
        (len(parts) > MOST_PARTS, f"{MOST_PARTS} parts"),
        (unpacked > MAX_BYTES, f"{MAX_BYTES >> 20} MB"),
        (unpacked > max(SMALL_PART, MOST_PACKED * packed), f"{MOST_PACKED} times its own size"),
    ):
        if beyond:
            raise ModelError(f"Cannot read '{path}': it unpacks to more than the limit of {limit}.")


def _sheets(path: Path, file: BinaryIO) -> dict[str, Cells]:
    sheets: dict[str, Cells] = {}
    formulas = set()
    for title, number, row in _rows(path, file, values=False):
        cells = {column: value for column, cell in enumerate(row) if (value := _value(cell)) is not None}
        if cells:
            sheets.setdefault(title, {})[number] = cells
            formulas |= {(title, number, column) for column in cells if row[column].data_type == "f"}
    for title, number, row in _rows(path, file, values=True) if formulas else ():
        for column, cell in enumerate(row):
            if (title, number, column) in formulas:
                del sheets[title][number][column]
                if (value := _value(cell)) is not None or cell.data_type == "n":
                    sheets[title][number][column] = UNCALCULATED if value is None else value
    return {title: {number: row for number, row in cells.items() if row} for title, cells in sheets.items()}


def _value(cell: Any) -> Any:
    return cell.value.strip() or None if isinstance(cell.value, str) else cell.value


def _rows(path: Path, file: BinaryIO, values: bool) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    count = 0
    with closing(openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)) as workbook:
        if lost := _lost_sheets(file, workbook):
            raise ModelError(f"'{path}' is damaged: {lost} of its sheets cannot be found in it.")
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            for number, row in enumerate(sheet.iter_rows(), 1):
                count += len(row) + 1
                if number > MOST_ROWS or count > MOST_CELLS:
                    limit = f"{MOST_ROWS:,} rows a sheet, or {MOST_CELLS:,} cells in all"
                    raise ModelError(f"Cannot read '{path}': sheet '{sheet.title}' passes the limit of {limit}.")
                yield sheet.title, number, row


def _lost_sheets(file: BinaryIO, workbook: Any) -> int:
    """openpyxl passes in silence over a sheet that is listed but not there."""
    reader = openpyxl.reader.excel.ExcelReader(file, read_only=True, keep_links=False)
    with closing(reader.archive):
        reader.read_manifest()
        reader.read_workbook()
        return len(reader.parser.sheets) - len(workbook.sheetnames)
