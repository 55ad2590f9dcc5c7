"""Printing that works on any console."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TextIO

PATIENCE, BAR = 0.5, 20  # seconds before progress is shown, and characters in its bar
_PLAIN = {"·": "*", "≤": "<=", "≥": ">=", "²": "^2", "°": " degrees", "×": "x"}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # names are free text, but must not steer the terminal


def show(text: str, stream: TextIO | None) -> None:
    """Print `text`, spelling out what the stream's encoding lacks. A reader that has gone away is no fault."""
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    for symbol, spelling in _PLAIN.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    text = _CONTROLS.sub(lambda control: repr(control[0])[1:-1], text)
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python's last flush would fail too


@contextmanager
def progress_line(stream: TextIO | None, patience: float = PATIENCE) -> Iterator[Callable[[str, float], None] | None]:
    """Progress for the solver, on one line that is wiped at the end. None unless `stream` is a terminal."""
    if stream is None or not stream.isatty():
        yield None
        return
    started, shown = monotonic(), ""

    def progress(stage: str, fraction: float) -> None:
        nonlocal shown
        text = f"{stage} [{'#' * int(BAR * fraction):{BAR}}] {fraction:.0%}" if fraction else f"{stage}..."
        if text != shown and monotonic() - started >= patience:
            print(f"\r{text:{len(shown) or 1}}", end="", file=stream, flush=True)
            shown = text

    try:
        yield progress
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=stream, flush=True)
