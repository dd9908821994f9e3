"""Van Bragt et al.'s Dutch claims, on BIS's Dutch series and a Dutch short rate."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from replication.claims._findings import Finding
from replication.claims._papers.van_bragt import annual
from replication.claims._papers.van_bragt.data import rate_correlation
from replication.indices import PriceIndex
from replication.models import van_bragt
from replication.numerics import Estimate
from replication.timeseries import fit_autoregression

Relatives: TypeAlias = Mapping[str, Any]
# Enough for a standard error to be within about 5% of its own limit.
_RESAMPLES = 200


def _years(relatives: Relatives, start: str = "1973") -> PriceIndex:
    return relatives["dutch_quarterly"].at_frequency("A").window(start, "2010")


def _months(relatives: Relatives, start: str) -> pd.Series:
    """Joined at January 1995, as the paper's index is."""
    early = relatives["dutch_monthly"].at_frequency("M").window(start, "1995-01")
    late = relatives["dutch_cbs"].at_frequency("M").window("1995-01", "2011-03")
    return pd.concat([early.log_returns, late.log_returns])


def statistics_with_errors(returns: pd.Series, periods_per_year: int) -> dict[str, Estimate]:
    """Exhibit 1, with errors from resampling an autoregression, which keeps the dependence."""
    fitted = fit_autoregression(returns, max(2, periods_per_year), "yule_walker")
    generator = np.random.default_rng(0)
    found, *drawn = (
        van_bragt.summary_statistics(sample, periods_per_year, as_printed=True)
        for sample in (returns, *(fitted.resample(generator) for _ in range(_RESAMPLES)))
    )
    errors = pd.Series(np.std(drawn, axis=0, ddof=1), found.index)
    return {name: Estimate(value, errors[name]) for name, value in found.items()}


def dutch_yearly_from_1973(relatives: Relatives) -> dict[str, Estimate]:
    return statistics_with_errors(_years(relatives).log_returns, 1)


def dutch_yearly_from_1987(relatives: Relatives) -> dict[str, Estimate]:
    return statistics_with_errors(_years(relatives, "1986").log_returns, 1)


def dutch_monthly_from_1973(relatives: Relatives) -> dict[str, Estimate]:
    return statistics_with_errors(_months(relatives, "1973-12"), 12)


def dutch_monthly_from_1987(relatives: Relatives) -> dict[str, Estimate]:
    return statistics_with_errors(_months(relatives, "1987-01"), 12)


def dutch_correlation(relatives: Relatives) -> Estimate:
    index = _years(relatives)
    found = rate_correlation(index, relatives["dutch_short_rate"])
    return Estimate(found, (1 - found**2) / np.sqrt(index.years - 3))


def dutch_stationary(relatives: Relatives) -> Finding:
    return annual.rejects_unit_root(_years(relatives))


def _column(fit: van_bragt.UpdateFit) -> dict[str, Estimate]:
    symbols = {"confidence": "K", "expected_return": "π", "volatility": "σ"}
    errors = {symbols.get(k, k.replace("lag ", "ω")): v for k, v in fit.standard_errors.items()}
    # The statistic is twice one less the residuals' autocorrelation.
    errors["Durbin–Watson"] = 2 / np.sqrt(len(fit.autoregression.residuals))
    values = annual.column(fit)
    return {name: Estimate(values[name], error) for name, error in errors.items()}


def exhibit_4(relatives: Relatives) -> dict[str, Estimate]:
    return {
        f"{name}, {cell}": estimate
        for name, fit in annual.nested_fits(_years(relatives)).items()
        for cell, estimate in _column(fit).items()
    }


def final_model(relatives: Relatives) -> dict[str, Estimate]:
    return _column(van_bragt.fit(_years(relatives)))


def aic(relatives: Relatives) -> dict[str, Estimate]:
    index, found = _years(relatives), {}
    criteria = annual.exhibit_5(index)["AIC"]
    for (name, fit), value in zip(annual.nested_fits(index).items(), criteria, strict=True):
        squares = fit.autoregression.residuals**2
        # AIC moves with the log of the mean square.
        found[name] = Estimate(value, Estimate.of_mean(squares / squares.mean()).standard_error)
    return found


def two_lags_chosen(relatives: Relatives) -> Finding:
    return annual.chooses_two_lags(_years(relatives))
