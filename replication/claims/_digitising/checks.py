"""What each reading must agree with: numbers that its paper prints, or that its drawings fix.

The margins are what the errors in ``data/charts`` allow at worst. They tell a misreading from a
reading, and grade nothing.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.claims._digitising.tables import chained, excel_dates

Read = Mapping[str, pd.DataFrame]


class Check(NamedTuple):
    chart: str
    what: str
    read: ArrayLike
    expected: ArrayLike
    within: float

    def failure(self) -> str | None:
        read, expected = (np.ravel(each) for each in np.broadcast_arrays(self.read, self.expected))
        worst = np.abs(read - expected).argmax()
        if abs(read[worst] - expected[worst]) <= self.within:
            return None
        return f"it gives {read[worst]:.4g} for {self.what}, not {expected[worst]:.4g}"


def _geltner_fisher(read: Read) -> Iterator[Check]:
    # The paper prints no statistic of these series.
    levels = read[chart := "geltner_fisher_exhibit_1"]
    yield Check(chart, "the appraisal index's base", levels["npi"].iloc[0], 1, 0.007)
    yield Check(
        chart, "the gap in the two means", levels["npi"].mean() - levels["tbi"].mean(), 0, 0.011
    )


def _fabozzi(read: Read) -> Iterator[Check]:
    prices = read[chart := "fabozzi_figure_6_as_quotes"]
    means, deviations = [89.29, 101.93, 107.93, 110.71, 112.42], [8.61, 9.95, 3.81, 2.01, 3.96]
    yield Check(chart, "a mean of Table 3", prices.mean(), means, 0.28)
    yield Check(chart, "a deviation of Table 3", prices.std(), deviations, 0.28)

    logs = read[chart := "fabozzi_figure_7"]["log_index"]
    years = 1 + np.arange(len(logs))
    slope, intercept = np.polyfit(years, logs, 1)
    yield Check(chart, "the trend's intercept", intercept, 0.7771, 0.01)
    yield Check(chart, "the trend's slope", slope, 0.1045, 0.0004)
    yield Check(chart, "the trend's R²", np.corrcoef(years, logs)[0, 1] ** 2, 0.9865, 0.0001)

    risk = read[chart := "fabozzi_figure_8"].loc["2009-03-25":"2009-04-01"]
    table_4 = [[1.4693, 2.5409, 0.7354, 0.7062, 0.8193], [2.5862, 0.7393, 0.7084, 0.8213, 0.9919]]
    yield Check(chart, "a price of risk of Table 4", risk, table_4, 0.0064)

    both = read[chart := "fabozzi_figures_1_3_4"]
    for name in ("ipd_annual", "rpx_quarterly", "halifax_quarterly"):
        yield _partials(chart, both[name], both[f"{name}_partial"], 0.0025)
    both = read[chart := "fabozzi_figure_2"]
    yield _partials(chart, both["acf"], both["pacf"], 0.0038)


def _lizieri(read: Read) -> Iterator[Check]:
    volumes = read[chart := "lizieri_2012_figure_1"]
    yield Check(chart, "the billions traded in all", volumes["traded_gbp_bn"].sum(), 22, 1.4)
    yield Check(
        chart, "the first period's outstanding less traded", np.ptp(volumes.iloc[0]), 0, 0.14
    )

    dates = excel_dates(read[chart := "lizieri_2012_figure_3"].index)
    starts = (dates + pd.Timedelta(days=15)).to_period("M").to_timestamp()
    yield Check(chart, "a quote's days from the first of a month", (dates - starts).days, 0, 3)

    returns = read[chart := "lizieri_2012_figure_4"]
    errors = returns[["one_year", "two_year"]].sub(returns["outturn"], axis=0).abs().mean()
    yield Check(chart, "a mean absolute error of the forecasts", errors, [10.9, 11.4], 0.35)

    figure = "lizieri_2012_figure_{}".format
    for chart in map(figure, (7, 8, 9, "11a")):
        for side in ("seller", "buyer"):
            low, mean, high = (read[chart][f"{side}_{each}"] for each in ("p5", "mean", "p95"))
            outside = np.maximum(0, np.maximum(low - mean, mean - high))
            yield Check(chart, "a mean's distance outside its band", outside, 0, 2.5)
    timing = read[figure(9)]["buyer_mean"][[1, 10]]
    yield Check(figure(9), "the buyer's spread in the text", timing, [-21, -16], 1.75)
    parts = sum(read[figure(n)][["seller_mean", "buyer_mean"]] for n in (7, 8, 9))
    yield Check(figure(10), "the sum of Figures 7 to 9", read[figure(10)], parts, 17)
    a, b = read[figure("11a")], read[figure("11b")]
    yield Check(figure("11a"), "panel b's buyer", a["buyer_mean"], b["buyer_mean"], 11)
    middle = (b["seller_mean"] + b["buyer_mean"]) / 2
    yield Check(figure("11b"), "the mid-point", b["midpoint"], middle, 9)


def _van_bragt(read: Read) -> Iterator[Check]:
    dutch = read[chart := "van_bragt_exhibit_2"]
    moments = [dutch["log_return"].mean(), dutch["log_return"].std(ddof=0)]
    yield Check(chart, "a moment of Exhibit 1", moments, [0.0536, 0.0809], 0.00021)
    yield Check(chart, "the index that its returns make", dutch["index"], chained(dutch)[1:], 0.11)

    # No volatility is printed, but the mean error is over the cells that this surface has.
    quoted = read[chart := "van_bragt_exhibit_3a"]["volatility"]
    yield Check(chart, "a volatility within the axis", quoted, quoted.clip(0, 0.4), 0)
    errors = read[chart := "van_bragt_exhibit_3b"]["model_less_market_pct"].abs()
    yield Check(chart, "the mean absolute error", errors[quoted.index].mean(), 0.68, 0.012)
    yield Check(chart, "the largest error", [errors.max(), errors[2, 1]], 2.16, 0.012)

    fit = read[chart := "van_bragt_exhibit_7"]
    scaled, deviation = fit["scaled_residual"].to_numpy(), fit["conditional_sd"].to_numpy()
    residual = scaled * deviation
    yield Check(chart, "the scaled residuals' deviation", scaled.std(), 0.995, 0.0025)
    yield Check(chart, "a residual", fit["log_return"] - fit["fitted"], residual, 0.00005)
    garch = np.sqrt(3.599e-8 + 0.06143 * residual**2 + 0.937042 * deviation**2)
    yield Check(chart, "a deviation by Exhibit 6", deviation[1:], garch[:-1], 0.000004)

    both, months = read[chart := "van_bragt_exhibit_7_acf"], len(fit)
    portmanteau = months**2 * (both["acf"] ** 2 / (months - both.index)).sum()
    yield Check(chart, "the portmanteau statistic", portmanteau, 36.1, 0.8)
    yield _partials(chart, both["acf"], both["pacf"], 0.0007)

    by_weight, chart = read["van_bragt_exhibit_8"], "van_bragt_exhibit_9"
    estimated = [np.interp(0.404, by_weight.index, by_weight[name]) for name in by_weight]
    yield Check(chart, "Exhibit 8's put at K = 0.404", read[chart].loc[0], estimated, 0.01)


def _partials(chart: str, acf: pd.Series, pacf: pd.Series, error: float) -> Check:
    """The first two partial autocorrelations fix the first two autocorrelations."""
    implied = [pacf[1], pacf[1] ** 2 + pacf[2] * (1 - pacf[1] ** 2)]
    return Check(
        chart, "an autocorrelation that the partial ones fix", acf[[1, 2]], implied, 4 * error
    )


CHECKS: dict[str, Callable[[Read], Iterator[Check]]] = {
    "geltner_fisher": _geltner_fisher,
    "fabozzi": _fabozzi,
    "lizieri": _lizieri,
    "van_bragt": _van_bragt,
}
