import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

from replication import InputError
from replication.timeseries import Ensemble, NormalMixture


def test_many_draws_answer_as_their_distribution_does():
    exact = NormalMixture.normal(np.array([0.0, 0.3]), np.array([1.0, 0.2]))
    scores = np.random.default_rng(0).permutation(ndtri((np.arange(50_000) + 0.5) / 50_000))
    drawn, outcomes = Ensemble(exact.means + exact.deviations * scores), np.array([-1.0, 0.4])
    for ask in (
        lambda each: [each.mean, each.deviation, each.mean_of_exponential, each.quantile(0.05)],
        lambda each: [each.crps(outcomes), each.probability_below(outcomes)],
    ):
        assert np.allclose(ask(drawn), ask(exact), atol=1e-3)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.floats(-9, 9), min_size=2, max_size=9), st.floats(-9, 9))
def test_the_score_is_its_definition(draws, actual):
    pairs = [abs(x - y) for i, x in enumerate(draws) for y in draws[:i]]
    expected = np.mean([abs(x - actual) for x in draws]) - np.mean(pairs) / 2
    assert Ensemble(draws).crps(actual) == pytest.approx(expected, abs=1e-12)


def test_one_draw_is_no_forecast():
    with pytest.raises(InputError, match="two draws"):
        Ensemble([1.0])
