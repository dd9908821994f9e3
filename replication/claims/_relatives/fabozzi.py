"""Fabozzi, Shiller and Tunaru's findings on NCREIF, UK housing, Nationwide and a broker's curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from replication._checks import Array
from replication.claims._findings import Finding
from replication.claims.grading import printed_cells
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.models import fabozzi
from replication.numerics import Estimate
from replication.timeseries import correlogram, seasonally_adjusted

Relatives = Mapping[str, Any]

_LAGS, _SAMPLES = 12, 2000


def _commercial_returns(index: PriceIndex) -> pd.Series:
    return index.at_frequency("A").window("1947", "2007").log_returns


def _house_returns(index: PriceIndex) -> pd.Series:
    return seasonally_adjusted(index.at_frequency("Q").window("1983Q1", "2009Q1").log_returns)


def _housing_fit(index: PriceIndex, variance: str = "as_printed") -> fabozzi.TrendFit:
    return fabozzi.fit(index.at_frequency("A").window("1946", "2008"), variance=variance)


def _resampled_autocorrelations(returns: pd.Series, lags: int) -> Array:
    """A row a lag, on normal histories that have the sample's own autocorrelations."""
    centred = (returns - returns.mean()).to_numpy()
    covariances = toeplitz(np.correlate(centred, centred, "full")[len(centred) - 1 :])
    shocks = np.random.default_rng(0).standard_normal((len(centred), _SAMPLES))
    draws = np.linalg.cholesky(covariances) @ shocks
    draws -= draws.mean(axis=0)
    products = [np.sum(draws[lag:] * draws[:-lag], axis=0) for lag in range(1, lags + 1)]
    return np.array(products) / np.sum(draws**2, axis=0)


def _first_negative(values: Array) -> Array:
    return np.where((values < 0).any(axis=0), (values < 0).argmax(axis=0), len(values)) + 1


def ipd_first_negative(relatives: Relatives) -> Estimate:
    returns = _commercial_returns(relatives["ncreif"])
    first = _first_negative(correlogram(returns, _LAGS)["autocorrelation"].to_numpy())
    scatter = _first_negative(_resampled_autocorrelations(returns, _LAGS)).std()
    return Estimate(float(first), float(scatter))


def ipd_significant(relatives: Relatives) -> Finding:
    count = (correlogram(_commercial_returns(relatives["ncreif"]), _LAGS)["p_value"] < 0.1).sum()
    return Finding(count > _LAGS / 2, f"{count} of {_LAGS} lags")


def halifax_positive(relatives: Relatives) -> Estimate:
    returns = _house_returns(relatives["nationwide"])
    lowest = correlogram(returns, 4)["autocorrelation"].min()
    return Estimate(lowest, _resampled_autocorrelations(returns, 4).min(axis=0).std())


def halifax_negative(relatives: Relatives) -> Estimate:
    returns = _house_returns(relatives["nationwide"])
    mean = correlogram(returns, 16)["autocorrelation"].loc[5:].mean()
    return Estimate(mean, _resampled_autocorrelations(returns, 16)[4:].mean(axis=0).std())


def halifax_significant(relatives: Relatives) -> Finding:
    highest = correlogram(_house_returns(relatives["nationwide"]), _LAGS)["p_value"].max()
    return Finding(highest < 0.01, f"the highest p-value to lag {_LAGS} is {highest:.1g}")


def table_2(relatives: Relatives) -> dict[str, Estimate]:
    own = _housing_fit(relatives["uk_housing"])
    # Simulation needs the volatility without the drift in it. The bootstrap flatters the trend,
    # whose error is taken from the parameters that could have given the fit.
    detrended = _housing_fit(relatives["uk_housing"], "detrended")
    scatter = fabozzi.simulate_estimates(detrended.model, own.index.years, variance="as_printed")
    errors = scatter.std().to_dict() | {"beta": detrended.plausible(_SAMPLES)["beta"].std()}
    return {
        name: Estimate(getattr(own.model, name), np.sqrt(2) * errors[name])
        for name in ("beta", "theta", "sigma")
    }


def trend_fit(relatives: Relatives) -> Estimate:
    own = _housing_fit(relatives["uk_housing"], "detrended")
    times = np.arange(1.0, len(own.index))
    logs = np.log(own.model.simulate(own.index.levels.iloc[0], 0, times, paths=_SAMPLES))
    centred, times = logs - logs.mean(axis=1, keepdims=True), times - times.mean()
    r_squared = (centred @ times) ** 2 / (times @ times) / np.sum(centred**2, axis=1)
    return Estimate(own.r_squared, np.sqrt(2) * r_squared.std())


def futures_average(relatives: Relatives) -> dict[str, Estimate]:
    """One week's price scatters about the year's average by Table 3's own deviation."""
    table = relatives["broker_curve"].table
    table = table[table["date"].between("2009-02-04", "2010-01-06")]
    if table.empty:
        raise InsufficientDataError("no quote is dated from 4 February 2009 to 6 January 2010")
    means = table.groupby(table.groupby("date").cumcount())["mid"].mean()
    deviations = printed_cells("fabozzi", "futures-deviation").items()
    return {
        str(rank): Estimate(mean, deviation)
        for (rank, deviation), mean in zip(deviations, means, strict=False)
    }
