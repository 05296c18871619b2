import numpy as np
import pytest
from scipy import stats

pytest.importorskip("numba", reason="needs the `fast` extra")

from symnoise.noise.simulation.normals import box_muller, fill_normals, next_word, seeded_streams
from symnoise.noise.simulation.program import LANES


@pytest.fixture(scope="module")
def draws():
    """[time, quadrature, trajectory]"""
    streams, normals = seeded_streams(3, 0), np.empty((30_000, 2, LANES), np.float32)
    for pair in normals:
        fill_normals(streams, pair)
    return normals.astype(float)


def test_each_stream_is_numpys_sfc64():
    streams = seeded_streams(7, 2)
    child = np.random.SeedSequence(7, spawn_key=(2, 5))
    expected = np.random.SFC64(child).random_raw(200).tolist()
    assert [next_word(streams, 5) for _ in expected] == expected


def test_no_two_trajectories_share_a_stream():
    states = np.hstack([seeded_streams(seed, batch) for seed in range(3) for batch in range(3)])
    assert len(np.unique(states[:3])) == states[:3].size


def test_the_series_match_the_library_functions():
    rng = np.random.default_rng(0)
    tops = np.float32([0, 1, 2**31 - 1, *np.geomspace(1, 2**30.99, 2000).round()])
    bottoms = np.float32([-(2**31), 0, 2**31 - 1, *rng.integers(-(2**31), 2**31, 2000)])
    found = np.array([complex(*box_muller(*pair)) for pair in zip(tops, bottoms, strict=True)])
    radius = np.sqrt(-2 * np.log(np.minimum((tops.astype(float) + 0.5) / 2**31, 1)))
    expected = radius * np.exp(2j * np.pi * bottoms.astype(float) / 2**32)
    assert np.abs(found - expected).max() < 5e-6
    assert np.abs(found).max() == pytest.approx(6.66, abs=0.01)


def test_the_distribution_is_normal_into_the_tails(draws):
    edges = np.r_[-np.inf, np.linspace(-4.25, 4.25, 69), np.inf]
    counts, _ = np.histogram(draws, edges)
    assert stats.chisquare(counts, draws.size * np.diff(stats.norm.cdf(edges))).pvalue > 1e-3
    for power, mean, variance in ((1, 0, 1), (2, 1, 2), (4, 3, 96)):
        assert abs(np.mean(draws**power) - mean) < 4 * np.sqrt(variance / draws.size)


@pytest.mark.parametrize("transform", [lambda x: x, lambda x: (x * x - 1) / np.sqrt(2)])
def test_times_quadratures_and_trajectories_are_uncorrelated(draws, transform):
    series = transform(draws).reshape(len(draws), -1)
    across = (series.T @ series)[np.triu_indices(2 * LANES, 1)] / np.sqrt(len(series))
    assert stats.kstest(across, "norm").pvalue > 1e-3
    for lag in (1, 2, 3, 8):
        assert abs(np.mean(series[lag:] * series[:-lag])) < 4 / np.sqrt(series.size)
