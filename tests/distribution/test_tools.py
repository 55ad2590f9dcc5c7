"""The quick checks of tools/dev.py and of the project's metadata."""

import runpy
import sys
import tomllib

import pytest

from devtools import ROOT, ToolError, environments, pythons
from devtools.commands import main
from devtools.extension import MANIFEST, bundled_pins


def test_the_manifest_and_the_wheel_agree():
    manifest = tomllib.loads(MANIFEST.read_text(encoding="utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert manifest["version"] == project["version"]
    assert manifest["license"] == [f"SPDX:{project['license']}"]


def test_another_python_is_told_what_to_do(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 12, 1))
    monkeypatch.setattr(sys, "argv", ["dev.py", "demo"])
    with pytest.raises(SystemExit, match=r"(?s)This is Python 3\.12.*python3\.13 .*dev\.py demo"):
        runpy.run_path(str(ROOT / "tools/dev.py"), run_name="__main__")


def test_a_missing_model_is_named(capsys):
    assert main(["demo", "nowhere.json"]) == 1
    assert "nowhere.json" in capsys.readouterr().err


def test_each_python_gets_its_own_pins():
    lines = ['scipy==1.0; python_version == "3.11"', 'scipy==2.0; python_version == "3.13"', "et_xmlfile==3.0"]
    assert bundled_pins(lines, "3.11") == ["scipy==1.0", "et_xmlfile==3.0"]
    assert bundled_pins(lines, "3.13") == ["scipy==2.0", "et_xmlfile==3.0"]


@pytest.mark.parametrize("line", ["NumPy==2.2.4", "scipy", "scipy>=1.15", 'scipy==1.0; sys_platform == "linux"'])
def test_numpy_and_loose_pins_are_not_bundled(line):
    with pytest.raises(ToolError, match=r"bundled\.txt"):
        bundled_pins([line], "3.11")


def test_a_missing_system_library_names_the_packages():
    error = "ImportError: libXi.so.6: cannot open shared object file: No such file or directory"
    advice = environments.explain_import_failure(error, ROOT)
    assert "libXi.so.6" in advice
    assert {"apt-get", "libxi6"} <= set(advice.split())


@pytest.mark.skipif(sys.platform == "win32", reason="uses shell scripts")
def test_a_failing_shim_is_passed_over(tmp_path, monkeypatch):
    def script(path, body):
        path.parent.mkdir(parents=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path / "shims"))
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path))
    script(tmp_path / "shims/python3.99", "exit 127")
    with pytest.raises(ToolError, match=r"pyenv install 3\.99"):
        pythons.find_python("3.99")
    script(tmp_path / "versions/3.99.1/bin/python", "echo 3.99 /the/real one")
    assert pythons.find_python("3.99") == "/the/real one"


@pytest.mark.packaging
def test_an_environment_is_made_again_only_when_its_pins_change(tmp_path):
    pins = tmp_path / "pins.txt"
    environment = environments.Environment(tmp_path / "venv", pythons.RUNNING, (str(pins),))
    marker = environment.folder / "marker"
    pins.write_text("iniconfig==2.3.1")
    environment.prepare()
    marker.touch()
    pins.write_text("iniconfig==2.3.1  # A comment changes nothing.")
    environment.prepare()
    assert marker.exists()
    pins.write_text("cycler==0.12.1")
    environment.prepare()
    assert not marker.exists()
    assert environment.output("-m", "pip", "freeze", failure="pip failed") == "cycler==0.12.1"
