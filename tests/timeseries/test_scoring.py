import numpy as np
import pytest
from scipy.fft import dct
from scipy.integrate import quad
from scipy.signal import lfilter
from scipy.special import ndtr
from scipy.stats import t

from replication import InputError
from replication.timeseries import diebold_mariano, normal_crps, panel_diebold_mariano


@pytest.mark.parametrize("actual", [-0.5, 0.03, 0.1])
def test_the_score_is_the_squared_distance_between_distributions(actual):
    below = quad(lambda x: ndtr((x - 0.03) / 0.1) ** 2, -3, actual)[0]
    above = quad(lambda x: ndtr((0.03 - x) / 0.1) ** 2, actual, 3)[0]
    assert normal_crps(0.03, 0.1, actual) == pytest.approx(below + above)


def test_the_variance_is_that_of_the_slowest_cosine_waves():
    differences = np.random.default_rng(0).normal(0.3, 1, 40)
    # Alternating signs keep the estimated persistence at its floor, so there are 40 / 2 waves.
    differences += 2 * (-1) ** np.arange(40)
    waves = dct(differences, norm="ortho")[1:21]
    variance = np.mean(waves**2 * (1 + (np.pi * np.arange(1, 21) / 40) ** 2 / 8)) / 40
    statistic = differences.mean() / variance**0.5
    assert diebold_mariano(differences, 1) == pytest.approx((statistic, 2 * t.sf(statistic, 20)))


def test_equally_good_overlapping_forecasts_are_rejected_one_time_in_twenty():
    trials, generator = 1000, np.random.default_rng(0)
    samples = (np.convolve(generator.normal(size=250), np.ones(4), "valid") for _ in range(trials))
    rejected = np.mean([diebold_mariano(sample, 4)[1] < 0.05 for sample in samples])
    assert rejected == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / trials))


@pytest.mark.parametrize("differences", [np.arange(11.0), np.ones(50)])
def test_too_few_periods_or_no_variation_give_no_test(differences):
    assert np.isnan(diebold_mariano(differences, 4)).all()


def test_an_impossible_argument_is_named():
    with pytest.raises(InputError, match="deviation"):
        normal_crps(0, 0, 1)
    with pytest.raises(InputError, match="overlap"):
        diebold_mariano(np.arange(20.0), 0)


@pytest.mark.parametrize("size", [1e-6, 0.1, 1e6])
def test_differences_that_are_constant_up_to_rounding_give_no_test(size):
    losses = size * np.random.default_rng(0).uniform(1, 2, 60)
    differences = (losses + size) - losses
    assert np.ptp(differences) > 0
    assert np.isnan(diebold_mariano(differences, 4)).all()


def panel(generator, overlap, common, lasting, series=20, dates=120, persistence=0):
    """Series that start at different dates, with skewed shocks that overlap."""
    shocks = generator.gamma(4, size=(series + 1, 50 + dates + overlap)) / 2 - 2
    shocks = lfilter([1], [1, -persistence], shocks)[:, 50:]
    total = np.cumsum((1 - common) ** 0.5 * shocks[1:] + common**0.5 * shocks[0], axis=1)
    values = (total[:, overlap:] - total[:, :-overlap]) / overlap**0.5
    values += lasting * generator.normal(size=(series, 1))
    rows, columns = np.nonzero(np.arange(dates) >= np.linspace(0, 0.7 * dates, series)[:, None])
    return values[rows, columns], columns, rows


@pytest.mark.parametrize(
    ("overlap", "common", "lasting"),
    [(4, 0, 0), (4, 0.5, 0), (12, 0.5, 0), (20, 0.3, 0.5), (4, 0, 0.5)],
)
def test_the_panel_test_holds_its_size(overlap, common, lasting):
    trials, generator = 600, np.random.default_rng(0)
    samples = (panel(generator, overlap, common, lasting) for _ in range(trials))
    rejected = np.mean([panel_diebold_mariano(*each, overlap)[1] < 0.05 for each in samples])
    assert rejected == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / trials))


@pytest.mark.parametrize(("series", "common"), [(1, 0), (20, 0), (20, 0.5)])
def test_it_holds_its_size_when_differences_outlive_the_overlap(series, common):
    trials, generator = 600, np.random.default_rng(0)
    samples = (panel(generator, 4, common, 0, series, 160, 0.9) for _ in range(trials))
    rejected = np.mean([panel_diebold_mariano(*each, 4)[1] < 0.05 for each in samples])
    assert rejected == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / trials))


def test_the_panel_test_finds_what_one_series_cannot():
    values, dates, series = panel(np.random.default_rng(1), 4, 0, 0)
    values = values - values.mean() + 0.2
    assert panel_diebold_mariano(values, dates, series, 4)[1] < 0.01
    first = values[series == 0]
    assert diebold_mariano(first - first.mean() + 0.2, 4)[1] > 0.1


def test_copies_of_one_series_are_no_more_evidence():
    values = np.random.default_rng(0).normal(0.2, 1, 60)
    copies = np.tile(values, 9), np.tile(np.arange(60), 9), np.repeat(list("abcdefghi"), 60)
    assert panel_diebold_mariano(*copies, 4) == pytest.approx(diebold_mariano(values, 4))
