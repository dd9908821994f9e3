"""What van Bragt et al.'s chapter computes: their exhibits, and their model on any index."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.claims._on_charts import on_charts
from replication.claims._papers.van_bragt import puts, vintage
from replication.claims._papers.van_bragt.data import case_shiller, dutch_years
from replication.claims._papers.van_bragt.data import rate_correlation as rate_correlation
from replication.claims._papers.van_bragt.swaptions import QUOTES, model_errors
from replication.claims.licensed import Licensed
from replication.indices import PriceIndex
from replication.market import Market
from replication.models import van_bragt
from replication.rates import HullWhite
from replication.timeseries import order_criteria, unit_root_p_value


@dataclass(frozen=True, eq=False)
class DutchPutPrices:
    """A ten-year put on Dutch houses, struck at today's level and in per cent of it.

    Each table has a column for each of our methods, and the ``simulation`` and ``approximation``
    that van Bragt et al. draw.

    Attributes:
        model: Their estimates, at the flat interest rate that gives their price with no lag.
        by_confidence: Their Exhibit 8, by the confidence K.
        by_overvaluation: Their Exhibit 9, by the index's excess over the efficient price.
        low_confidence: The K up to which the price depends on last year's level.
        past_level: That level with its accrual, today's being 100, fitted to their price at K = 0.
        with_past_level: Exhibit 8 again, from that level.
    """

    model: van_bragt.PriceUpdate
    by_confidence: pd.DataFrame
    by_overvaluation: pd.DataFrame
    low_confidence: float
    past_level: float
    with_past_level: pd.DataFrame


def dutch_put_prices() -> DutchPutPrices:
    """Van Bragt et al.'s ten-year put, by each of our methods and as they draw it.

    Returns:
        The prices, and the two inputs that the paper leaves out and we fit.
    """
    past = puts.fitted_past_level()
    return DutchPutPrices(
        puts.fitted_model(),
        puts.by_confidence().copy(),
        puts.by_overvaluation().copy(),
        puts.LOW_CONFIDENCE,
        past,
        puts.by_confidence(past).copy(),
    )


def garch_diagnostics() -> dict[str, pd.DataFrame]:
    """The fit and the residuals of van Bragt et al.'s monthly model of Case-Shiller, to March 2011.

    It uses the authors' vintage if their Exhibit 7 is at hand, and otherwise the bundled one.

    Returns:
        Under ``series``, each month's ``log_return``, ``fitted`` return, ``conditional_sd`` and
        ``scaled_residual``. Under ``correlations``, the last one's ``acf``, ``pacf`` and
        ``acf_squared`` by lag. On the authors' vintage, ``printed`` has their own series.
    """
    charts = Licensed().with_charts([vintage.VINTAGE])
    if vintage.VINTAGE in charts:
        fit, theirs = vintage.on_own_vintage(charts), {"printed": vintage.plotted_series(charts)}
    else:
        fit, theirs = vintage.fit_by_scoring(case_shiller().log_returns), {}
    return {"series": fit.series, "correlations": fit.correlations} | theirs


def update_rule_estimates(index: PriceIndex) -> pd.DataFrame:
    """Van Bragt et al.'s yearly price update rule with one, two and three lags, on one sample.

    Args:
        index: At any frequency. Its years are those that end with its last period.

    Returns:
        A column for each number of lags. The rows are the confidence ``K`` and its standard error,
        the lags' weights, the efficient price's yearly return ``π`` and volatility ``σ₂``,
        ``Durbin–Watson``, and the criteria ``FPE``, ``AIC``, ``SC`` and ``HQ``.

    Raises:
        InsufficientDataError: If the index is too short for three lags.
    """
    annual = index.anniversaries()
    criteria, columns = order_criteria(annual.log_returns, max_lags=3), {}
    for lags in (1, 2, 3):
        fit = van_bragt.fit(annual, lags, hold_back=3)
        weights = [*fit.autoregression.weights, np.nan, np.nan][:3]
        columns[lags] = {
            "K": fit.confidence,
            "Its standard error": fit.standard_errors["confidence"],
            **dict(zip(["ω₁", "ω₂", "ω₃"], weights, strict=True)),
            "π": fit.expected_return,
            "σ₂": fit.volatility,
            "Durbin–Watson": fit.autoregression.durbin_watson,
            **criteria.loc[lags],
        }
    return pd.DataFrame(columns)


def equilibrium_puts(market: Market, seed: int = 0) -> tuple[pd.DataFrame, dict[str, float]]:
    """Puts struck at today's level by van Bragt et al.'s yearly and monthly models.

    The index starts at its efficient price. Interest rates move as in the paper's US estimates.

    Args:
        market: A monthly index, with its yield curve and income.
        seed: For the 20,000 scenarios with GARCH.

    Returns:
        The prices in per cent of the level, with a column a model, at 1, 3 and 5 years. Then the
        efficient price's volatility a year: in the ``yearly`` model, the ``monthly`` one, and the
        ``latest`` by GARCH.

    Raises:
        InsufficientDataError: If the index is not monthly, or is too short.
    """
    rates = HullWhite(market.curve, mean_reversion=0.0625, volatility=0.0146)
    setting = (rates, market.income_yield, 0.45)
    monthly, garch = van_bragt.monthly_model(van_bragt.fit_monthly(market.index), *setting)
    yearly = van_bragt.fit(market.index.anniversaries()).model(*setting)
    # In equilibrium, each past level differs from today's by the season alone.
    seasons = np.take(monthly.seasonality, -np.arange(14), mode="wrap")
    past = 100 * np.exp(seasons[1:] - seasons[0])
    rows = {}
    for years in (1, 3, 5):
        drawn = monthly.simulate(
            years, 100, past_levels=past, scenarios=20_000, seed=seed, variance=garch
        )
        rows[years] = {
            "Yearly, two lags": yearly.option("put", 100, years, 100),
            "Monthly": monthly.option("put", 100, years, 100, past_levels=past),
            "Monthly, with GARCH": drawn.option("put", 100).value,
        }
    volatilities = {"yearly": yearly.volatility, "monthly": monthly.volatility}
    return pd.DataFrame(rows).T.rename_axis("Years"), volatilities | {"latest": garch.initial**0.5}


@on_charts("van_bragt-dutch-samples", needs=["dutch"])
def dutch_samples(licensed: Licensed) -> dict[str, pd.DataFrame]:
    """The two-lag model, as its sample's start crosses the boom and crash of the late 1970s."""
    rows = {}
    for first in (1976, 1977, 1979, 1983):
        sample = dutch_years(licensed).window(first - 3)
        fit = van_bragt.fit(sample)
        rows[f"{first}–2010"] = {
            "K": fit.confidence,
            "ω₁": fit.autoregression.weights[0],
            "ω₂": fit.autoregression.weights[1],
            "σ₂": fit.volatility,
            "Error of σ₂": fit.standard_errors["volatility"],
            "Unit root, p": unit_root_p_value(sample.log_returns),
        }
    return {"samples": pd.DataFrame(rows).T.rename_axis("Years explained")}


@on_charts("van_bragt-swaption-errors", needs=[QUOTES])
def swaption_errors(licensed: Licensed) -> dict[str, pd.DataFrame]:
    """Without the fitted curve, from which these errors would give back the quotes."""
    return {"errors": model_errors(licensed).rename("error").reset_index()}
