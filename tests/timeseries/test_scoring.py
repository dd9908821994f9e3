import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr
from scipy.stats import ttest_1samp

from replication import InputError
from replication.timeseries import diebold_mariano, normal_crps


@pytest.mark.parametrize("actual", [-0.5, 0.03, 0.1])
def test_the_score_is_the_squared_distance_between_distributions(actual):
    below = quad(lambda x: ndtr((x - 0.03) / 0.1) ** 2, -3, actual)[0]
    above = quad(lambda x: ndtr((0.03 - x) / 0.1) ** 2, actual, 3)[0]
    assert normal_crps(0.03, 0.1, actual) == pytest.approx(below + above)


def test_without_overlap_the_test_is_students():
    differences = np.random.default_rng(0).normal(0.3, 1, 25)
    assert diebold_mariano(differences, 1) == pytest.approx(tuple(ttest_1samp(differences, 0)))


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
