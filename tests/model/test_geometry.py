"""Expected axes follow from the definition in docs/conventions.md."""

import numpy as np
import pytest

from frame_addon import ModelError
from frame_addon.model.geometry import local_axes
from random_frames import FIXED, chain, solved


@pytest.mark.parametrize(
    ("chord", "roll", "y", "z"),
    [
        ((2, 0, 0), 0, (0, 1, 0), (0, 0, 1)),
        ((2, 0, 0), 90, (0, 0, 1), (0, -1, 0)),
        ((0, 3, 4), 0, (-1, 0, 0), (0, -0.8, 0.6)),
        ((0, 9e-5, 1), 0, (0, 1, 0), (-1, 0, 0)),
        ((0, 0, -1), 0, (0, 1, 0), (1, 0, 0)),
    ],
)
def test_local_axes(chord, roll, y, z):
    np.testing.assert_allclose(local_axes(np.array([chord], float), np.array([roll]))[0, 1:], [y, z], atol=1e-4)


@pytest.mark.parametrize(
    ("last", "kind", "words"),
    [((1, 0, 0), "space_frame", "Zero length"), ((2, 1, 0), "plane_frame", "one plane"), ((2, 0, 1), "beam", "line")],
)
def test_impossible_geometry_is_refused(last, kind, words):
    with pytest.raises(ModelError, match=words):
        solved(chain([(0, 0, 0), (1, 0, 0), last], {0: FIXED}, type=kind))
