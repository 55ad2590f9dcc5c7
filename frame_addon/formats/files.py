"""The one place where files are decoded, and the one place where they are replaced."""

import json
import locale
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from ..model import ModelError

MAX_BYTES = 1 << 30  # a million freedoms take about 60 MB


def read_text(path: Path) -> tuple[str, tuple[str, ...]]:
    """A file's text with plain line ends, and a warning if its encoding had to be guessed."""
    try:
        data = _within_limit(path)
    except OSError as error:
        raise ModelError(f"Cannot read '{path}': {_reason(error, path)}.") from error
    encoding = json.detect_encoding(data)  # by the byte-order mark, or the zero bytes of UTF-16 and UTF-32
    warnings: tuple[str, ...] = ()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            name = encoding.removesuffix("-sig").upper()
            raise ModelError(f"'{path}' is damaged or cut short: byte {error.start + 1} is not {name}.") from error
        text, page = _in_code_page(data)
        warnings = (f"The model file is not UTF-8 and was read as {page}. If that is wrong, save it as UTF-8.",)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), warnings


def _within_limit(path: Path) -> bytes:
    """The file's bytes. A pipe states no size, so they are counted as they come, too."""
    blocks: list[bytes] = []
    size, stated = 0, path.stat().st_size
    with path.open("rb") as file:
        while max(size, stated) <= MAX_BYTES:
            if not (block := file.read(1 << 20)):
                return b"".join(blocks)
            blocks.append(block)
            size += len(block)
    raise ModelError(f"Cannot read '{path}': it is larger than the limit of {MAX_BYTES >> 20} MB.")


def _in_code_page(data: bytes) -> tuple[str, str]:
    """Text in this Windows machine's code page, or else the Western one, and the page's name."""
    own = locale.getencoding()
    for page in (own, "cp1252") if own.startswith("cp") else ("cp1252",):
        with suppress(UnicodeDecodeError, LookupError):
            return data.decode(page), f"Windows-{page[2:]}"
    return data.decode("latin-1"), "Latin-1"  # keeps different names different


def _reason(error: OSError, path: Path) -> str:
    return "it is a folder" if os.path.isdir(path) else (error.strerror or str(error)).lower()


def check_writable(path: Path) -> None:
    """Refuse a path that plainly cannot be written, before any work is spent on it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise ModelError(f"Cannot write '{path}': it is a folder.")
    if not os.path.exists(path) and not os.path.isdir(folder):
        raise ModelError(f"Cannot write '{path}': there is no folder '{path.parent}'.")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise ModelError(f"Cannot write '{path}': permission denied.")


@contextmanager
def atomic_write(path: str | PathLike[str]) -> Iterator[Path]:
    """Give a temporary path, with the same extension, that takes the place of `path` if the block succeeds."""
    path = Path(path)
    check_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            yield path
            return
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no old file, or no modes on this file system
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise ModelError(f"Cannot write '{path}': {_reason(error, path)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Write the pieces as one UTF-8 file, or leave the old file whole."""
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(pieces)
