"""Results set out for people to read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..solver import Results


def report_html(results: "Results", name: str = "") -> str:
    """The calculation report as one self-contained page. `name` heads it if the model has no title."""
    from .page import render  # loads Jinja2

    return render(results, name)
