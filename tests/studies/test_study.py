"""The study of estimators: that it leaves none out, that its truths are true, and what it found."""

import ast
import inspect
import pkgutil
import re
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import replication
from replication._studies import estimators as _study
from replication._studies.estimators import TRIALS, indices, markets, study
from replication._studies.estimators.trial import Reading, Trial, tables
from replication.errors import InsufficientDataError
from replication.models import Model, fabozzi, syz_vanini
from replication.models._registry import FORECASTERS, PRICERS
from replication.rates import HullWhite, ZeroCurve, swaption_volatility

PARTS = ("models", "timeseries", "rates", "comparison", "numerics")
TAKES_DATA = re.compile(
    r"PriceIndex|Market|Quotes|DataFrame|Series|\b(\w*returns|log_levels|loss_differences|futures):"
)
# Public functions that take data, and yet need no trial of their own.
EXCUSED = {
    "another door to a studied estimator": """
        geltner_fisher.fit lag_effect_history fit_seasonal_garch seasonally_adjusted monthly_model
        risk_prices_from_returns risk_price_history""",
    "reports the studied fits, draws and forecasts": """
        compare attribution nesting_gaps bootstrap_bands forward_history put_outcomes price
        backtest""",
    "describes or converts its data, and infers nothing": """
        smooth noisy_returns quoted_spreads garch_volatility_as_printed turning_points
        forward_moves range_breaches calibration panel_scores mark_to_model read_rates
        read_swaption_volatilities""",
}


def public_functions_of_data():
    for found in pkgutil.walk_packages(replication.__path__, "replication."):
        if found.ispkg and found.name.split(".")[1] in PARTS and "._" not in found.name:
            module = import_module(found.name)
            for name in getattr(module, "__all__", ()):
                function = inspect.unwrap(getattr(module, name)) if name[0].islower() else None
                if inspect.isfunction(function):
                    given = ", ".join(map(str, inspect.signature(function).parameters.values()))
                    if TAKES_DATA.search(given) or re.match("fit|estimate|calibrate", name):
                        yield f"{found.name.split('.')[-1]}.{name}", function


@pytest.fixture(scope="module")
def called():
    """The code that the trials call themselves, on one sample each."""
    codes = set()

    def note(frame, event, _):
        if event == "call" and frame.f_back.f_globals.get("__package__") == _study.__name__:
            codes.add(frame.f_code)

    before = sys.getprofile()
    for trial in TRIALS:
        (sample,) = trial.samples(trial.assumed[0], max(trial.years), 1)
        sys.setprofile(note)
        try:
            trial.measure(sample)
        finally:
            sys.setprofile(before)
    return codes


def test_every_public_estimator_has_a_trial(called):
    excused, functions = " ".join(EXCUSED.values()).split(), dict(public_functions_of_data())
    assert {"fabozzi.fit", "timeseries.unsmooth", "rates.calibrate_hull_white"} <= set(functions)
    missing = [
        name
        for name, function in functions.items()
        if function.__code__ not in called and not {name, name.split(".")[1]} & set(excused)
    ]
    assert not missing, "give each a Trial in comparison/_study, or a reason in EXCUSED"


def test_every_models_band_and_forecast_has_a_trial(called):
    banded = [each for each in PRICERS.values() if each.refits is not Model.refits]
    methods = [
        *(each.forecasts for each in FORECASTERS.values()),
        *(each.refits for each in banded),
    ]
    missing = [
        each for each in [*methods, fabozzi.TrendFit.intervals] if each.__code__ not in called
    ]
    assert not missing


def test_the_record_holds_every_trial_on_both_kinds_of_truth():
    record, columns = study.stored(), ["estimator", "truth", "per_year", "years", "assumed"]
    kept = {tuple(row) for table in record.tables.values() for row in table[columns].to_numpy()}
    assert all(trial.assumed and trial.others for trial in TRIALS)
    assert kept == {
        (trial.estimator, source.name, trial.per_year, years, source in trial.assumed)
        for trial in TRIALS
        for source in [*trial.assumed, *trial.others]
        for years in trial.years
    }


@pytest.mark.parametrize("module", [indices, markets])
def test_the_simulators_share_no_code_with_the_estimators(module):
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    own = {name for name in names if name.startswith("replication")}
    assert own <= {"replication._checks", indices.__name__}


@pytest.mark.parametrize("truth", [indices.NOISE, indices.AVERAGED, indices.FAT, indices.DUTCH])
def test_simulated_returns_have_the_stated_covariances(truth):
    returns = np.diff([each.logs for each in truth(2, 1, 4000, np.random.default_rng(0))])
    for lag in (0, 1):
        products = (returns[:, 0] - truth.drift) * (returns[:, lag] - truth.drift)
        error = products.std() / np.sqrt(4000)
        assert products.mean() == pytest.approx(truth.covariance(1, lag), abs=4 * error)


@pytest.mark.parametrize("truth", [indices.LAG.with_faults(), indices.LAGGED_TREND, indices.DUTCH])
def test_what_is_expected_is_what_happens_on_average(truth):
    histories = truth(2, 1, 4000, np.random.default_rng(0))
    expected, outcome = np.array([(each.expected[5], each.outcome[5]) for each in histories]).T
    (slope, _), covariance = np.polyfit(expected, outcome, 1, cov=True)
    assert slope == pytest.approx(1, abs=4 * np.sqrt(covariance[0, 0]))
    assert outcome.mean() == pytest.approx(expected.mean(), abs=4 * outcome.std() / np.sqrt(4000))


def test_the_simulated_quotes_agree_with_the_packages_formulas():
    model = HullWhite(ZeroCurve.flat(markets.RATE), markets.RATE_REVERSION, markets.RATE_VOLATILITY)
    for terms in markets.SWAPTIONS:
        own = markets._black_volatility(*terms)
        assert own == pytest.approx(swaption_volatility(model, *terms), rel=1e-5)
    spreads = markets.Spreads("")(15, 12, 500, np.random.default_rng(0))
    frictions = syz_vanini.Frictions(markets.BUY, markets.SELL, markets.TIME, markets.SHORT_SALE)
    bounds = frictions.spread_bounds(markets.QUOTED_YEARS, markets.ALPHA)
    assert (spreads.min(), spreads.max()) == pytest.approx(bounds, abs=1e-3)


def test_the_scores_of_a_textbook_estimator_are_the_textbooks():
    def mean_return(history):
        if history.outcome[1] < 0.04:
            raise InsufficientDataError("half are refused, whatever the estimate")
        mean = (history.logs[-1] - history.logs[0]) / 25
        return {"drift": Reading.with_error(mean, 0.04, 0.02), "high": bool(mean > 0.04)}

    found = tables([Trial("", mean_return, [replace(indices.WALK, moves=1)], [], 1, 8000, [25])])
    row, event = found["estimates"].iloc[0], found["events"].iloc[0]
    assert row["runs"] + row["failed"] == 8000
    assert row["failed"] == pytest.approx(4000, abs=180)
    errors = np.array([0.02, 0.02 / np.sqrt(2), np.sqrt(0.95 * 0.05)]) / np.sqrt(4000)
    assert list(row[["bias_error", "rmse_error", "coverage_error"]]) == pytest.approx(
        errors, rel=0.15
    )
    assert np.all(np.abs(row[["mean", "rmse", "coverage"]] - [0.04, 0.02, 0.95]) < 4 * errors)
    assert event["share"] == pytest.approx(0.5, abs=4 * event["share_error"])


@pytest.fixture(scope="module")
def estimates():
    return study.stored()["estimates"]


def test_the_pass_through_is_within_its_target_at_any_frequency(estimates):
    rows = estimates.query("quantity == 'pass-through' and years == 35")
    faster = rows.query("estimator == 'geltner_fisher.fit' and per_year > 1")
    told = rows.query("estimator == 'geltner_fisher.fit, told' and assumed")
    for each in (faster, told):
        assert (each["mean"] - each["true"]).abs().max() < 0.05
        assert each["coverage"].min() > 0.9


@pytest.mark.parametrize(
    ("rows", "holds"),
    [
        ("estimator == 'geltner_fisher.fit' and quantity == 'momentum'", "mean < 1.15 * true"),
        ("quantity == 'α' and years == 35", "coverage > 0.95 - 2 * coverage_error"),
        ("estimator == 'fabozzi.fit' and quantity == 'theta' and assumed", "mean > true + 0.2"),
        ("estimator == 'fabozzi.fit, intervals' and assumed and years == 35", "coverage > 0.9"),
        ("estimator == 'van_bragt.fit' and quantity == 'confidence'", "coverage > 0.9"),
        ("estimator == 'van_bragt.fit' and quantity == 'market volatility'", "coverage < 0.9"),
        ("estimator == 'synthesis, best'", "coverage > 0.85"),
        (
            "estimator.str.endswith('best') and estimator != 'synthesis, best' and not assumed",
            "0.35 < coverage < 0.65",
        ),
        ("estimator == 'hedge_effectiveness'", "mean < true"),
    ],
)
def test_the_chapters_verdicts_are_the_records(estimates, rows, holds):
    chosen = estimates.query(rows)
    assert len(chosen)
    assert chosen.eval(holds).all()
