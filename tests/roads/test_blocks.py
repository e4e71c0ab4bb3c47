import numpy as np
import pytest

from matrix_builder.blocks import plan_blocks


def times_asked(missing, blocks):
    counts = np.zeros(missing.shape, int)
    for block in blocks:
        counts[np.ix_(*block)] += 1
    return counts


@pytest.mark.parametrize(
    ("size", "limit", "requests"), [(50, 2500, 1), (59, 3500, 1), (60, 3500, 2), (120, 2500, 6)]
)
def test_a_first_run_takes_the_fewest_requests_that_the_limit_allows(size, limit, requests):
    assert len(plan_blocks(np.ones((size, size), bool), limit)) == requests


@pytest.mark.parametrize("seed", range(40))
def test_any_gaps_are_covered_once_within_the_limit_and_cost_no_more_than_a_first_run(seed):
    rng = np.random.default_rng(seed)
    size, limit = rng.integers(1, 40), int(rng.integers(1, 300))
    missing = np.ones((size, size), bool)
    for _ in range(rng.integers(6)):
        earlier_day = np.flatnonzero(rng.random(size) < 0.6)
        missing[np.ix_(earlier_day, earlier_day)] = False
    blocks = plan_blocks(missing, limit)
    assert (times_asked(missing, blocks)[missing] == 1).all()
    assert all(0 < block.cells <= limit for block in blocks)
    assert len(blocks) <= max(2, len(plan_blocks(np.ones_like(missing), limit)))


@pytest.mark.parametrize("size", [4, 121])
def test_a_new_place_asks_for_its_row_and_column_alone(size):
    missing = np.zeros((size, size), bool)
    missing[2, :] = missing[:, 2] = True
    blocks = plan_blocks(missing, 2500)
    assert len(blocks) == 2
    assert (times_asked(missing, blocks) == missing).all()
