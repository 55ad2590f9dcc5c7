"""The file formats, and the choice of one by a file's extension."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ..model import Model, ModelError
from ..model.checks import check
from .json_reader import read_json_model
from .json_results import write_json_results
from .json_writer import write_json_model

if TYPE_CHECKING:
    from ..solver.results import Results

Job = Literal["read_model", "write_model", "write_results"]


@dataclass(frozen=True)
class Format:
    """A format, its lower-case `extension` with the dot, and a function for each job that it can do."""

    name: str
    extension: str
    read_model: Callable[[Path], Model] | None = None
    write_model: Callable[[Model, Path], None] | None = None
    write_results: Callable[["Results", Path], None] | None = None


def _write_csv_results(results: "Results", path: Path) -> None:
    from .csv_results import write_csv_results  # it needs the solver, which reading a model does not

    write_csv_results(results, path)


FORMATS = (
    Format("Frame Analysis JSON", ".json", read_json_model, write_json_model, write_json_results),
    Format("CSV tables", ".csv", write_results=_write_csv_results),
)


def extensions(job: Job) -> tuple[str, ...]:
    """The extensions, such as ".json", of the formats that can do `job`."""
    return tuple(known.extension for known in FORMATS if getattr(known, job))


def read_model(path: str | PathLike[str]) -> Model:
    """The checked model in a file of any supported format."""
    model: Model = _function("read_model", Path(path))(Path(path))
    check(model)
    return model


def write_model(model: Model, path: str | PathLike[str]) -> None:
    """Write a model in the format of the path's extension. A failed write leaves the old file whole."""
    _function("write_model", Path(path))(model, Path(path))


def write_results(results: "Results", path: str | PathLike[str]) -> None:
    """Write results in the format of the path's extension. A failed write leaves the old file whole."""
    _function("write_results", Path(path))(results, Path(path))


def _function(job: Job, path: Path) -> Any:
    for known in FORMATS:
        if path.suffix.strip().lower() == known.extension and getattr(known, job):
            return getattr(known, job)
    action = {"read_model": "read a model from", "write_model": "write a model to", "write_results": "write results to"}
    raise ModelError(f"Cannot {action[job]} '{path}': the name must end in {' or '.join(extensions(job))}.")
