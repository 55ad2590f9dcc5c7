"""`pip install` gives the solver and the command outside the checkout."""

import json
import os
import shutil
import sys
import venv

import pytest

from devtools import PINS, ROOT

pytestmark = pytest.mark.packaging

DATA_SUFFIXES = (".json", ".csv", ".html", ".css", ".j2")


@pytest.fixture(scope="module")
def source(run, tmp_path_factory):
    """A git repository of the files as they are now, committed or not, with one more data file of each kind."""
    folder = tmp_path_factory.mktemp("source")
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    (folder / "frame_addon/model/data").mkdir(exist_ok=True)
    for suffix in DATA_SUFFIXES:
        (folder / f"frame_addon/model/data/probe{suffix}").touch()
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    run("git", *identity, "commit", "-m", "Copy the checkout", cwd=folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def scripts(request, source, run, tmp_path_factory):
    """The scripts folder of a new environment, into which pip has installed the project."""
    folder = tmp_path_factory.mktemp(request.param)
    target = f"git+{source.as_uri()}"
    if request.param == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", source, cwd=folder)
        (target,) = folder.glob("*.whl")
    venv.create(folder / "venv", symlinks=os.name != "nt", with_pip=True)
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pins = [f"--constraint={PINS / name}" for name in ("bundled.txt", "lint.txt")]
    run(scripts / "python", "-m", "pip", "install", "--no-compile", *pins, target, cwd=folder)
    return scripts


@pytest.mark.parametrize("command", ["python -m frame_addon", "frame-analysis"])
def test_the_command_gives_the_closed_form(scripts, command, cantilever, run, tmp_path):
    (tmp_path / "model.json").write_text(cantilever.loaded)
    program, *arguments = command.split()
    run(scripts / program, *arguments, "solve", "model.json", "--json", "results.json", cwd=tmp_path)
    case = json.loads((tmp_path / "results.json").read_text())["cases"]["load"]
    assert case["displacements"]["tip"][2] == pytest.approx(cantilever.tip, rel=1e-9)


def test_the_python_api_gives_the_closed_form(scripts, cantilever, run, tmp_path):
    (tmp_path / "model.json").write_text(cantilever.loaded)
    script = "import frame_addon as f; print(f.solve(f.read_model('model.json'))['load'].displacements[1, 2])"
    assert float(run(scripts / "python", "-c", script, cwd=tmp_path)) == pytest.approx(cantilever.tip, rel=1e-9)


def test_every_file_of_the_package_is_installed(scripts, source):
    def files(package):
        paths = (path.relative_to(package) for path in package.rglob("*") if path.is_file())
        return {path for path in paths if "__pycache__" not in path.parts}

    installed = next(scripts.parent.glob("**/site-packages/frame_addon"))
    assert files(installed) == files(source / "frame_addon")
