"""The verification cases, and the comparison of results with their known answers.

A case is NAME.json with NAME.expect.json. That holds the answer's `source`, and either `refused` (words that the
message must contain) or `results` (part of a results file, where null matches anything) with a `tolerance`.
The tolerance is relative to the value, or to a hundredth of the largest value of its kind.
"""

import json
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent / "cases"


@dataclass(frozen=True)
class Case:
    name: str
    model: Path
    expect: dict

    def __str__(self):
        return self.name

    @property
    def refused(self):
        return "refused" in self.expect

    def mismatches(self, results):
        """A line for each known value that `results`, a results file as a dict, gets wrong or lacks."""
        return mismatches(self.expect["results"], results, self.expect["tolerance"])

    def missing_words(self, message):
        """The words that a refusal's `message` should hold and does not."""
        return [word for word in self.expect["refused"] if word.lower() not in message.lower()]


def cases(folder=FOLDER):
    """Every case under `folder`. Use as `@pytest.mark.parametrize("case", cases(), ids=str)`."""
    found = []
    for path in sorted(Path(folder).rglob("*.expect.json")):
        name, expect = path.name.removesuffix(".expect.json"), json.loads(path.read_text(encoding="utf-8"))
        found.append(Case(name, path.with_name(expect.get("model", f"{name}.json")), expect))
    assert found, f"no cases in {folder}"
    return found


def mismatches(expected, results, tolerance):
    found, known = dict(_leaves(results)), dict(_leaves(expected))
    largest = {}
    for key, value in known.items():
        largest[_kind(key)] = max(largest.get(_kind(key), 0), abs(value))
    faults = []
    for key, value in known.items():
        allowed = tolerance * max(abs(value), largest[_kind(key)] / 100) or 1e-9
        if key not in found or not abs(found[key] - value) <= allowed:
            faults.append(f"{'/'.join(map(str, key))} is {found.get(key)}, not {value}")
    return faults


def _leaves(tree, key=()):
    if isinstance(tree, dict | list):
        for name, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from _leaves(branch, (*key, name))
    elif isinstance(tree, int | float):
        yield key, tree


def _kind(key):
    """Values that share a scale: a load case's movements, or its forces."""
    if key[0] != "cases":
        return key[:1]
    return key[1], key[2] == "displacements" or key[-1] in ("ux", "uy", "uz")
