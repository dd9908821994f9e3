from itertools import product

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from replication import InputError, InsufficientDataError
from replication.rates import (
    HullWhite,
    ZeroCurve,
    calibrate_hull_white,
    swaption,
    swaption_volatility,
)

SLOPED = ZeroCurve([1, 2, 5, 10, 30], [0.018, 0.022, 0.03, 0.037, 0.04])
MODEL = HullWhite(SLOPED, 0.0341, 0.0097)


@pytest.fixture(autouse=True)
def fixed_date():
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = ql.Date(15, 3, 2011)
        yield


def quantlib_swaption(model, expiry, tenor, strike=None):
    """The swaption under Jamshidian's engine, and its curve. Every year counts as exactly one."""
    today, basis = ql.Settings.instance().evaluationDate, ql.Thirty360(ql.Thirty360.BondBasis)
    dates = [today + ql.Period(years, ql.Years) for years in range(32)]
    discounts = model.curve.discount(np.arange(32)).tolist()
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, discounts, basis))
    year, calendar, plain = ql.Period(1, ql.Years), ql.NullCalendar(), ql.Unadjusted
    index = ql.IborIndex("annual", year, 0, ql.EURCurrency(), calendar, plain, False, basis, curve)
    ends = dates[expiry], dates[expiry + tenor]
    schedule = ql.Schedule(*ends, year, calendar, plain, plain, ql.DateGeneration.Forward, False)

    def swap(rate):
        made = ql.VanillaSwap(ql.Swap.Payer, 1, schedule, rate, basis, schedule, index, 0, basis)
        made.setPricingEngine(ql.DiscountingSwapEngine(curve))
        return made

    underlying = swap(swap(0).fairRate() if strike is None else strike)
    option = ql.Swaption(underlying, ql.EuropeanExercise(dates[expiry]))
    reference = ql.HullWhite(curve, model.mean_reversion, model.volatility)
    option.setPricingEngine(ql.JamshidianSwaptionEngine(reference))
    return option, curve


def surface(model):
    rows = [(*each, swaption_volatility(model, *each)) for each in product([1, 5, 15], [1, 5, 15])]
    return pd.DataFrame(rows, columns=["expiry", "tenor", "volatility"])


@pytest.mark.parametrize(("expiry", "tenor"), [(1, 1), (3, 10), (15, 15)])
@pytest.mark.parametrize("strike", [None, 0.02, 0.06])
def test_prices_match_quantlib(expiry, tenor, strike):
    expected = quantlib_swaption(MODEL, expiry, tenor, strike)[0].NPV()
    # QuantLib finds the critical rate to 1e-8, and the swap's duration is up to ten.
    assert swaption(MODEL, expiry, tenor, strike) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("expiry", "tenor"), [(1, 1), (3, 10), (15, 15)])
def test_the_black_volatility_gives_the_price_back_in_quantlib(expiry, tenor):
    option, curve = quantlib_swaption(MODEL, expiry, tenor)
    volatility = ql.QuoteHandle(ql.SimpleQuote(swaption_volatility(MODEL, expiry, tenor)))
    basis = ql.Thirty360(ql.Thirty360.BondBasis)
    option.setPricingEngine(ql.BlackSwaptionEngine(curve, volatility, basis))
    assert option.NPV() == pytest.approx(swaption(MODEL, expiry, tenor), rel=1e-9)


@pytest.mark.parametrize("volatility", [0, 1e-7])
def test_without_volatility_a_swaption_is_its_swap_or_nothing(volatility):
    model, discounts = HullWhite(SLOPED, 0.05, volatility), SLOPED.discount([2, 3, 4, 5])
    swap = discounts[0] - discounts[-1] - 0.01 * discounts[1:].sum()
    assert swaption(model, 2, 3, 0.01) == pytest.approx(swap)
    assert swaption(model, 2, 3, 0.09) == 0


def test_the_price_is_continuous_as_mean_reversion_vanishes():
    limit = swaption(HullWhite(SLOPED, 0, 0.01), 5, 10)
    assert swaption(HullWhite(SLOPED, 1e-9, 0.01), 5, 10) == pytest.approx(limit, rel=1e-7)


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        HullWhite(SLOPED, 0.0625, 0.0146),
        HullWhite(SLOPED, 0.4, 0.02),
        HullWhite(SLOPED, 0, 0.008),
        HullWhite(ZeroCurve([1, 10, 30], [0.001, 0.01, 0.015]), 0.02, 0.005),
    ],
)
def test_calibration_recovers_known_parameters(model):
    fit = calibrate_hull_white(model.curve, surface(model))
    assert fit.model.mean_reversion == pytest.approx(model.mean_reversion, abs=1e-6)
    assert fit.model.volatility == pytest.approx(model.volatility, rel=1e-5)
    assert fit.table["error"].abs().max() < 1e-6


def test_standard_errors_match_the_scatter_of_fits_to_noisy_quotes():
    exact, generator, count = surface(MODEL), np.random.default_rng(0), 16
    noisy = (exact["volatility"] + generator.normal(0, 0.003, 9) for _ in range(count))
    fits = [calibrate_hull_white(SLOPED, exact.assign(volatility=quotes)) for quotes in noisy]
    for name in ("mean_reversion", "volatility"):
        scatter = np.std([getattr(fit.model, name) for fit in fits], ddof=1)
        reported = np.sqrt(np.mean([fit.standard_errors[name] ** 2 for fit in fits]))
        assert np.log(scatter / reported) == pytest.approx(0, abs=3 / np.sqrt(2 * count))


def test_a_price_above_the_swaps_whole_value_has_no_black_volatility():
    with pytest.raises(InsufficientDataError, match="too low"):
        swaption_volatility(HullWhite(ZeroCurve.flat(0.001), 0.03, 0.01), 10, 5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: swaption(MODEL, 0, 5), "expiry"),
        (lambda: swaption(MODEL, 1, 2.5), "tenor"),
        (lambda: swaption(MODEL, 1, 5, 3.5), "strike"),
        (lambda: calibrate_hull_white(SLOPED, surface(MODEL).iloc[:2]), "three swaptions"),
        (lambda: calibrate_hull_white(SLOPED, surface(MODEL).iloc[:, 1:]), "expiry"),
        (lambda: calibrate_hull_white(ZeroCurve.flat(-0.01), surface(MODEL)), "positive swap"),
    ],
)
def test_an_impossible_contract_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
