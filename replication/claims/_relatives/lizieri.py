"""Lizieri et al.'s statistics of the IPD index, on the nearest open series."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from replication.claims._papers.lizieri import IPD_AUTOCORRELATION
from replication.claims._sample import whole_window
from replication.indices import PriceIndex
from replication.numerics import Estimate
from replication.timeseries import autocorrelations


def _log_returns(index: PriceIndex, last_year: str) -> pd.Series:
    return whole_window(index, "the proxy", "A", "1980", last_year).log_returns


def _autocorrelation(index: PriceIndex) -> Estimate:
    returns = np.expm1(_log_returns(index, "2007"))
    found = returns.autocorr()
    return Estimate(found, np.sqrt((1 - found**2) / len(returns)))


def ipd_autocorrelation(relatives: Mapping[str, PriceIndex]) -> Estimate:
    return _autocorrelation(relatives["uk_housing"])


def half_of_ncreif(relatives: Mapping[str, PriceIndex]) -> Estimate:
    ncreif = _autocorrelation(relatives["ncreif"])
    share = IPD_AUTOCORRELATION / ncreif.value
    return Estimate(share, abs(share / ncreif.value) * ncreif.standard_error)


def long_run_return(relatives: Mapping[str, PriceIndex]) -> Estimate:
    returns = _log_returns(relatives["uk_housing"], "2006")
    # Autocorrelated years tell less about the mean than independent ones.
    inertia = autocorrelations(returns, 1).iloc[0]
    error = returns.sem() * np.sqrt((1 + inertia) / (1 - inertia))
    return Estimate(np.expm1(returns.mean()), np.exp(returns.mean()) * error)
