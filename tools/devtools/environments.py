"""Virtual environments under .venvs, made from the files in tools/pins and made again when those change."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from . import PINS, ROOT, ToolError, pin_lines
from .pythons import RUNNING, find_python

VENVS = ROOT / ".venvs"
PYTHON_OF_BPY = {"4.2": "3.11", "4.5": "3.11", "5.2": "3.13"}
DEFAULT_BPY = {"3.11": "4.5", "3.13": "5.2"}[RUNNING]
IMPORT_SECONDS = 300


@dataclass(frozen=True)
class Environment:
    """A folder, the Python version that it is made with, and the pin files that fill it."""

    folder: Path
    version: str
    pins: tuple[str, ...]

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def prepare(self) -> "Environment":
        """Make the environment, unless it is whole and holds today's pins."""
        stamp = self.folder / "pins.txt"
        wanted = "\n".join([f"# Python {self.version}", *(line for name in self.pins for line in pin_lines(name))])
        with _alone():
            if not (self.python.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted):
                self._create()
                stamp.write_text(wanted, encoding="utf-8")  # Last, so that an interrupted install is begun again.
        return self

    def run(self, *arguments: str | Path) -> int:
        """Run this environment's Python in the checkout, and return its exit status."""
        return subprocess.run([self.python, *arguments], cwd=ROOT, env=_variables()).returncode

    def capture(self, *arguments: str | Path, timeout: float | None = None) -> subprocess.CompletedProcess[str]:
        """Like `run`, but keep the output."""
        command = [self.python, *arguments]
        return subprocess.run(
            command, cwd=ROOT, env=_variables(), capture_output=True, text=True, errors="replace", timeout=timeout
        )

    def output(self, *arguments: str | Path, failure: str) -> str:
        """The output of a command that must succeed; otherwise raise `failure` with what it printed."""
        done = self.capture(*arguments)
        if done.returncode:
            raise ToolError(f"{failure}:\n{(done.stdout + done.stderr).strip()}")
        return done.stdout.strip()

    def _create(self) -> None:
        base = find_python(self.version)
        print(f"Setting up {self.folder}. This is done once and can take a few minutes.", file=sys.stderr, flush=True)
        if subprocess.run([base, "-m", "venv", "--clear", self.folder], env=_variables()).returncode:
            raise ToolError(
                f"{base} could not make a virtual environment. On Debian or Ubuntu, install python{self.version}-venv."
            )
        files = [f"--requirement={PINS / name}" for name in self.pins]
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", *files]
        self.output(*install, failure=f"pip could not install {', '.join(self.pins)} from tools/pins")


@contextmanager
def _alone() -> Iterator[None]:
    """Keep two commands from setting up at once. The lock ends with its process; Windows goes without."""
    VENVS.mkdir(exist_ok=True)
    with (VENVS / "lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def bpy_environment(bpy: str = DEFAULT_BPY) -> Environment:
    """Blender's module with its NumPy, the packages that the zips bundle, and the test tools."""
    pins = (f"bpy-{bpy}.txt", "bundled.txt", "test.txt")
    return Environment(VENVS / f"bpy-{bpy}", PYTHON_OF_BPY[bpy], pins).prepare()


def lint_environment() -> Environment:
    """ruff and mypy, with stubs in place of bpy."""
    return Environment(VENVS / f"lint-{RUNNING}", RUNNING, ("lint.txt", "bundled.txt")).prepare()


def rivals_environment() -> Environment:
    """OpenSeesPy and PyNite, for the benchmark."""
    return Environment(VENVS / "rivals", "3.12", ("rivals.txt",)).prepare()


def require_bpy(environment: Environment) -> None:
    """Check that bpy loads: it links to system libraries that pip cannot install."""
    try:
        done = environment.capture("-c", "import bpy", timeout=IMPORT_SECONDS)
    except subprocess.TimeoutExpired:
        raise ToolError(f"Importing bpy in {environment.folder} took over {IMPORT_SECONDS} s.") from None
    if done.returncode:
        raise ToolError(explain_import_failure(done.stderr.strip(), environment.folder))


def explain_import_failure(error: str, folder: Path) -> str:
    """What to do about `error`, which importing bpy printed."""
    if "cannot open shared object file" not in error:
        return f"bpy could not be imported:\n{error}\n\nDelete {folder} to have it set up again."
    packages = " ".join(pin_lines("debian.txt"))
    return (
        f"bpy needs system libraries that this machine lacks ({error.splitlines()[-1]}).\n"
        f"On Debian or Ubuntu, run:\n\n    sudo apt-get install {packages}\n\n"
        "On another Linux, install its X11, xkbcommon, OpenMP and Mesa (GL and EGL) libraries."
    )


def _variables() -> dict[str, str]:
    """The process's variables, less those that would let other packages in."""
    return {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")}
