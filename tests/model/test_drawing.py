"""The finder, against a search of every pair in whole numbers."""

import numpy as np
import pytest

from frame_addon.model import Members, Model, Nodes
from frame_addon.model.drawing import Survey, drawing_warnings, find_faults


def drawn(xyz, ends):
    nodes = Nodes.of(len(xyz), xyz=xyz, name=[f"n{n}" for n in range(len(xyz))])
    return Model(nodes, Members.of(len(ends), nodes=ends, name=[f"m{n}" for n in range(len(ends))]))


@pytest.mark.parametrize("seed", range(10))
def test_every_coincidence_on_a_lattice_is_found(seed):
    random = np.random.default_rng(seed)
    xyz, ends = random.integers(0, 6, (40, 3)) * (1, 7, 0), random.integers(0, 40, (60, 2))
    survey = Survey(xyz + random.uniform(-1e-4, 1e-4, xyz.shape), ends, 1e-3)
    on = {
        (node, edge)
        for node, point in enumerate(xyz)
        for edge, (a, b) in enumerate(xyz[ends])
        if (point - a) @ (point - b) < 0 and not np.cross(point - a, b - a).any()
    }
    assert on
    assert set(zip(*survey.unjoined, strict=True)) == on
    places = [frozenset(map(tuple, pair)) for pair in xyz[ends]]
    assert survey.duplicates.tolist() == [
        n for n, pair in enumerate(places) if len(pair) == 2 and places.count(pair) > 1
    ]
    assert survey.short.tolist() == [n for n, pair in enumerate(places) if len(pair) == 1]


def test_warnings_name_the_places():
    xyz = [(0, 0, 0), (4, 0, 0), (2, 0, 0), (2, 0, 3), (2, 0, 3)]
    doubled, duplicate, unjoined = drawing_warnings(drawn(xyz, [(0, 1), (2, 3), (3, 2), (4, 1)]))
    assert "'n3', 'n4'" in doubled
    assert "'m1', 'm2'" in duplicate
    assert "'m0' and node 'n2'" in unjoined


def test_crossed_braces_are_no_fault():
    assert drawing_warnings(drawn([(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)], [(0, 2), (1, 3), (0, 1)])) == []


def test_an_empty_model_has_no_members():
    assert [finding.kind for finding in find_faults(Model(), 1e-3)] == ["EMPTY"]
