"""What `tools/dev.py` does. Standard library only: it runs before any environment exists."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PINS = ROOT / "tools" / "pins"


class ToolError(Exception):
    """A failure whose message tells the developer what to do, shown without a traceback."""


def pin_lines(name: str) -> list[str]:
    """The entries of a file in tools/pins, without comments and empty lines."""
    lines = (PINS / name).read_text(encoding="utf-8").splitlines()
    return [entry for line in lines if (entry := line.partition("#")[0].strip())]
