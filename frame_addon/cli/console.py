"""Printing that works on any console."""

import os
import re
from typing import TextIO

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
