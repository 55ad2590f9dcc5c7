"""Build the extension's zips with Blender's own packer, and validate them with it."""

import hashlib
import json
import re
import shutil
import tempfile
import tomllib
from pathlib import Path

from . import ROOT, ToolError, pin_lines
from .environments import PYTHON_OF_BPY, VENVS, Environment

MANIFEST = ROOT / "blender_manifest.toml"

# Blender's name for each platform, and the wheel tags that run there. pip adds older macOS versions by itself, but
# not older glibc versions; Blender needs glibc 2.28.
PLATFORMS = {
    "linux-x64": [*(f"manylinux_2_{minor}_x86_64" for minor in range(28, 16, -1)), "manylinux2014_x86_64"],
    "windows-x64": ["win_amd64"],
    "macos-arm64": ["macosx_12_0_arm64"],
    "macos-x64": ["macosx_11_0_x86_64"],
}

_PIN = re.compile(r'(?P<pin>(?P<name>[\w.-]+)==[\w.]+)(\s*;\s*python_version\s*==\s*"(?P<python>3\.\d+)")?')


def build_zip(environment: Environment, platform: str, folder: Path) -> Path:
    """Write the validated zip for one platform into `folder`, in place of any older one."""
    manifest = tomllib.loads(MANIFEST.read_text(encoding="utf-8"))
    name = f"{manifest['id']}-{manifest['version']}-{platform}.zip"
    packer = _packer(environment)
    with tempfile.TemporaryDirectory() as scratch:
        package, archive = Path(scratch, "package"), Path(scratch, name)
        _stage(package, platform, _wheels(environment, platform))
        arguments = ["build", f"--source-dir={package}", f"--output-filepath={archive}"]
        environment.output(packer, *arguments, failure=f"Blender could not pack {name}")
        environment.output(packer, "validate", archive, failure=f"Blender's validation refused {name}")
        folder.mkdir(parents=True, exist_ok=True)
        for older in folder.glob(f"{manifest['id']}-*-{platform}.zip"):
            older.unlink()
        return Path(shutil.move(archive, folder / name))


def bundled_pins(lines: list[str], python: str) -> list[str]:
    """The pins among `lines` for one Python. pip cannot choose: it tests markers against the Python that runs it."""
    pins = []
    for line in lines:
        match = _PIN.fullmatch(line)
        if not match:
            raise ToolError(f'bundled.txt: write `name==1.0` or `name==1.0; python_version == "3.11"`, not `{line}`.')
        if match["name"].lower() == "numpy":
            raise ToolError("bundled.txt: remove NumPy. A bundled copy would replace Blender's own for every add-on.")
        if match["python"] in (None, python):
            pins.append(match["pin"])
    return pins


def _packer(environment: Environment) -> Path:
    """blender_ext.py inside the bpy wheel. It runs without importing bpy, so a build needs no system libraries."""
    script = "import sysconfig; print(sysconfig.get_path('platlib'))"
    site = Path(environment.output("-c", script, failure=f"The Python in {environment.folder} does not run"))
    return next(site.glob("bpy/*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))


def _wheels(environment: Environment, platform: str) -> list[Path]:
    """The bundled wheels for each of Blender's Pythons. One that suits both is listed once."""
    pythons = sorted(set(PYTHON_OF_BPY.values()))
    wheels = {wheel.name: wheel for python in pythons for wheel in _download(environment, platform, python)}
    return [wheels[name] for name in sorted(wheels)]


def _download(environment: Environment, platform: str, python: str) -> list[Path]:
    """The wheels for one platform and Python, kept under .venvs for as long as the request stays the same."""
    request = [
        f"--python-version={python}",
        *(f"--platform={tag}" for tag in PLATFORMS[platform]),
        *bundled_pins(pin_lines("bundled.txt"), python),
    ]
    folder = VENVS / "wheels" / f"{platform}-{python}"
    stamp = folder / hashlib.sha256(" ".join(request).encode()).hexdigest()
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        download = ["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", f"--dest={folder}"]
        environment.output(*download, *request, failure=f"pip found no wheels for Python {python} on {platform}")
        stamp.touch()
    return list(folder.glob("*.whl"))


def _stage(package: Path, platform: str, wheels: list[Path]) -> None:
    """Lay out what Blender expects: the package's contents beside the manifest."""
    shutil.copytree(ROOT / "frame_addon", package, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    shutil.copy(ROOT / "LICENSE", package)
    for name, files in (("samples", list(ROOT.glob("samples/*.json"))), ("wheels", wheels)):
        (package / name).mkdir()
        for file in files:
            shutil.copy(file, package / name)
    paths = [f"./wheels/{wheel.name}" for wheel in wheels]
    # These go first, since a key written after a [table] would belong to that table.
    header = f"platforms = {json.dumps([platform])}\nwheels = {json.dumps(paths, indent=2)}\n\n"
    (package / MANIFEST.name).write_text(header + MANIFEST.read_text(encoding="utf-8"), encoding="utf-8")
