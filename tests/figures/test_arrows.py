import numpy as np
import pytest

from hantadash.figures.phase.arrows import heads_along


@pytest.mark.parametrize("end", [(1, 0), (-0.3, 0.9), (0, 0, 1), (0.5, -0.7, 0.2)])
def test_heads_sit_on_the_path_and_point_forward(end):
    forward = np.array(end) / np.linalg.norm(end)
    outline = heads_along(np.outer(end, np.linspace(0, 1, 101))).T
    strokes = outline.reshape(-1, 6 if len(end) == 2 else 4, len(end))
    tips, barbs = strokes[:, 1], strokes[:, 2]
    assert len(tips) >= 2
    assert tips == pytest.approx(np.outer(tips @ forward, forward))
    assert ((tips - barbs) @ forward > 0).all()


@pytest.mark.parametrize("shape", [(2, 1), (2, 50), (3, 1), (3, 50)])
def test_a_path_at_rest_has_no_heads(shape):
    assert heads_along(np.ones(shape)).shape == (shape[0], 0)
