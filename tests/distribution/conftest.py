"""What the tests of the zips and of the wheel share."""

import json
import os
import subprocess
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="session")
def run():
    """Run a command that must succeed, with nothing of the checkout on its path, and return its output."""

    def run(*command, cwd, **variables):
        inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(command, cwd=cwd, env=inherited | variables, capture_output=True, text=True, timeout=900)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def cantilever():
    """A cantilever with a load at its tip, and the tip's deflection by the closed form PL³/3EI."""
    P, L, E, I = -1000.0, 4.0, 200e9, 8e-6
    bar = {
        "materials": {"steel": {"E": E}},
        "sections": {"bar": {"A": 4e-3, "I": I, "J": 2 * I}},
        "nodes": {"wall": [0, 0, 0], "tip": [L, 0, 0]},
        "members": {"beam": {"nodes": ["wall", "tip"], "section": "bar", "material": "steel"}},
    }
    loaded = bar | {
        "supports": {"wall": {"fix": "fixed"}},
        "load_cases": {"load": {"nodal": [{"node": "tip", "force": [0, 0, P]}]}},
    }
    return SimpleNamespace(P=P, L=L, bar=json.dumps(bar), loaded=json.dumps(loaded), tip=P * L**3 / (3 * E * I))
