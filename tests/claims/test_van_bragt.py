"""The readings behind van Bragt et al.'s claims, each on data whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tsa.adfvalues import mackinnonp

from replication import PriceIndex
from replication.claims import findings, ledger
from replication.claims._papers.van_bragt import annual, puts, swaptions, vintage
from replication.claims._papers.van_bragt.data import case_shiller
from replication.claims._readings import as_series
from replication.claims._relatives import van_bragt as relatives
from replication.models.van_bragt import dutch_model
from replication.rates import ZeroCurve, swaption_volatility
from replication.timeseries import autocorrelations


def yearly(seed, weights=(0.88, -0.34), years=37):
    shocks = np.random.default_rng(seed).normal(0.016, 0.043, years + 50)
    returns = lfilter([1], [1, *-np.array(weights)], shocks)[-years:]
    periods = pd.period_range("1973", periods=years + 1, freq="Y")
    return PriceIndex(pd.Series(np.exp(np.r_[0, returns].cumsum()), periods))


def regression(index, lags):
    returns = index.log_returns
    lagged = pd.concat([returns.shift(lag) for lag in range(1, lags + 1)], axis=1)
    return sm.OLS(returns["1977":].to_numpy(), sm.add_constant(lagged["1977":].to_numpy())).fit()


def test_exhibit_5_is_the_likelihoods_aic_per_year():
    index = yearly(0)
    expected = [regression(index, lags).aic / 34 for lags in (1, 2, 3)]
    assert list(annual.exhibit_5(index)["AIC"]) == pytest.approx(expected)


def test_an_aic_gives_back_its_residual_deviation(monkeypatch):
    fits = [regression(yearly(1), lags) for lags in (1, 2, 3)]
    monkeypatch.setattr(annual, "printed_cells", lambda *_: pd.Series([f.aic / 34 for f in fits]))
    assert list(annual.residuals_from_aic()) == pytest.approx([f.scale**0.5 for f in fits])


def test_only_the_one_lag_residual_is_off():
    assert list(annual.residuals_from_aic()) == pytest.approx([0.0457, 0.0427, 0.0433], abs=5e-5)


def test_the_unit_root_test_explains_the_years_of_exhibit_4():
    index = yearly(2, weights=(0.9, -0.1))
    test = regression(index, 2).t_test(([0, 1, 1], 1))
    assert annual.rejects_unit_root(index).evidence.startswith(
        f"p = {mackinnonp(test.tvalue.item()):.2g},"
    )


def test_a_small_third_weight_shows_its_sign_in_the_two_lag_fit():
    right, flipped = [], []
    for seed in range(300):
        index = yearly(seed)
        two, three = (regression(index, lags).params[1:] for lags in (2, 3))
        if 0.03 < abs(three[2]) < 0.06:
            correlations = autocorrelations(index.log_returns, 2).to_numpy()
            for misses, signs in ((right, 1), (flipped, np.array([1, 1, -1]))):
                implied = annual.without_third_lag(three * signs, correlations)
                misses.append(np.abs(implied - two).max())
    assert len(right) > 30
    assert max(right) < 0.016 < min(flipped)


def test_the_other_sign_reconciles_exhibit_4():
    implied = annual.without_third_lag(np.array([0.902, -0.387, 0.045]), np.array([0.7316, 0.3161]))
    assert implied == pytest.approx([0.878, -0.336], abs=0.003)


def test_resampled_errors_match_the_spread_between_histories(monkeypatch):
    monkeypatch.setattr(relatives, "_RESAMPLES", 25)
    histories = [yearly(seed).log_returns for seed in range(300)]
    found = [relatives.statistics_with_errors(returns, 1) for returns in histories[:40]]
    measures = {"average": np.mean, "deviation": np.std, "autocorrelation 1": pd.Series.autocorr}
    for name, measure in measures.items():
        spread = np.std([measure(returns) for returns in histories])
        assert np.mean([each[name].standard_error for each in found]) == pytest.approx(
            spread, rel=0.3
        )


def test_only_the_swaption_claims_have_no_relative():
    rows = ledger("van_bragt")
    bare = rows[(rows["verdict"] == "needs data") & rows["relative"].isna()]
    assert set(bare["finding"]) == {"van_bragt.rate-model"}
    waiting = findings(rows).query("outcome == 'needs data'")["finding"].str.partition(".")[2]
    assert set(waiting) == {"rate-model", "dutch-monthly", "dutch-correlation"}


def test_the_dutch_index_is_built_from_the_charts_returns():
    dates = ["1973-12-31", "1974-12-31", "1975-12-31"]
    table = pd.DataFrame({"date": dates, "index": [7, 9, 10], "log_return": [np.nan, 0.2, 0.1]})
    assert list(as_series("dutch", table).levels) == pytest.approx(10 * np.exp([-0.3, -0.1, 0]))


def test_the_figures_that_the_chapter_and_a_finding_quote():
    model, put = puts.fitted_model(), ("put", 100, 10, 100)
    assert model.rates.curve.zero_rate(10) == pytest.approx(0.0364, abs=0.0001)
    ours = 1 - model.option(*put) / model.with_confidence(1).option(*put)
    assert ours == pytest.approx(0.025, abs=0.0025)
    theirs = puts.by_confidence()["simulation"]
    assert 0 < 1 - theirs[0.4] / theirs[1] < 0.03


def test_the_plotted_formula_is_two_moments_with_one_volatility_and_certain_rates():
    model = dutch_model()
    certain = replace(
        model,
        volatility=np.sqrt(model.efficient_variance(10) / 10),
        rates=replace(model.rates, volatility=0),
    )
    contract = ("put", [80, 120], 10, 100, 90, [103])
    expected = certain.option(*contract, method="two_moments")
    assert model.option(*contract, method="as_plotted") == pytest.approx(expected, rel=1e-12)


def test_swaptions_give_back_the_forward_rates_after_the_first_year():
    true = dutch_model(ZeroCurve([1, 4, 9], [0.015, 0.03, 0.038])).rates
    expiry, tenor = np.array([(e, t) for e in (1, 2, 4) for t in range(1, 6)]).T
    quotes = np.array(
        [swaption_volatility(true, *each) for each in zip(expiry, tenor, strict=True)]
    )
    found, planted = (
        np.diff(np.log(model.curve.discount(np.arange(1, 10))))
        for model in (swaptions.implied_rates(expiry, tenor, quotes), true)
    )
    assert found == pytest.approx(planted, abs=2e-5)


def test_scoring_finds_the_likelihoods_peak_and_its_errors():
    returns = case_shiller().log_returns
    fit = vintage.fit_by_scoring(returns)
    best, errors, t = fit.table.to_numpy().T
    lagged = [returns.shift(lag) for lag in (1, 3, 4, 11, 13)]
    design = np.column_stack(lagged + [returns.index.month == m for m in (3, 4, 7)])[13:]

    def moments(steps):
        *mean, alpha0, alpha1, beta1 = best + steps * errors
        residuals = returns.to_numpy()[13:] - design @ mean
        variances = [alpha0 + (alpha1 + beta1) * np.mean(residuals**2)]
        for last in residuals[:-1]:
            variances.append(alpha0 + alpha1 * last**2 + beta1 * variances[-1])
        return residuals, np.sqrt(variances)

    def slopes(function):
        return approx_fprime(np.zeros(11), lambda x: function(*moments(x)), 1e-5, centered=True)

    scores = slopes(lambda residuals, sd: stats.norm.logpdf(residuals, scale=sd))
    assert scores.sum(axis=0) == pytest.approx(0, abs=1e-3)
    # A normal's information is 1/σ² for its mean, and 2 for ln σ.
    volatility = fit.series[["conditional_sd"]].to_numpy()
    mean, spread = slopes(lambda u, _: u) / volatility, slopes(lambda _, sd: np.log(sd))
    covariance = np.linalg.inv(mean.T @ mean + 2 * spread.T @ spread)
    assert covariance.diagonal() == pytest.approx(1, rel=1e-4)
    robust = np.sqrt(np.diag(covariance @ scores.T @ scores @ covariance)) * errors
    assert best / robust == pytest.approx(t, rel=1e-4)


def test_the_normality_statistic_is_chi_squared_on_normal_samples():
    generator = np.random.default_rng(0)
    found = [vintage.doornik_hansen(sample) for sample in generator.normal(size=(600, 277))]
    assert stats.kstest(found, stats.chi2(2).cdf).pvalue > 0.01
    assert vintage.doornik_hansen(generator.standard_t(4, 277)) > stats.chi2.isf(0.01, 2)
