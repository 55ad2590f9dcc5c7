"""Find an interpreter of a given Python version."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from . import ToolError

RUNNING = f"{sys.version_info.major}.{sys.version_info.minor}"


def find_python(version: str) -> str:
    """The path of a working Python `version`, such as "3.13"; the running one if it fits."""
    if version == RUNNING:
        return sys.executable
    for command in _candidates(version):
        if executable := _probe(command, version):
            return executable
    raise ToolError(
        f"This needs Python {version}, and none was found on PATH or in pyenv. "
        f"Install it (for example with `pyenv install {version}`) and run the command again."
    )


def _candidates(version: str) -> Iterator[list[str]]:
    for folder in os.get_exec_path():
        yield [str(Path(folder, f"python{version}"))]
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    for path in sorted(pyenv.glob(f"versions/{version}.*/bin/python")):
        yield [str(path)]
    if os.name == "nt":
        yield ["py", f"-{version}"]


def _probe(command: list[str], version: str) -> str | None:
    """Run the candidate: a pyenv shim exists for every installed version, but works only for the selected ones."""
    script = "import sys; print('%d.%d' % sys.version_info[:2], sys.executable)"
    try:
        answer = subprocess.run([*command, "-c", script], capture_output=True, text=True, timeout=30, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    found, _, executable = answer.stdout.strip().partition(" ")
    return executable if found == version else None
