import numpy as np
import pytest
from scipy.stats import sem

from replication import InputError
from replication.numerics import Estimate


def test_each_column_gets_its_own_mean_and_error():
    draws = np.random.default_rng(0).normal([1, 5], [1, 3], (40, 2))
    estimate = Estimate.of_mean(draws)
    assert estimate.value == pytest.approx(draws.sum(axis=0) / 40)
    assert estimate.standard_error == pytest.approx(sem(draws))


def test_one_draw_has_no_standard_error():
    with pytest.raises(InputError, match="samples"):
        Estimate.of_mean([1.0])
