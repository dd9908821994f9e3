"""Each model's real-world forecast of the log growth of an index, which is normal in all of them.

The two friction models have no entry: Syz–Vanini assume the random walk, and Lizieri et al.'s
smoothing filter is the one that Geltner–Fisher's entry estimates.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from replication.comparison._pricers.fabozzi import fit_quietly
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.models import van_bragt
from replication.timeseries import fit_autoregression

# The mean and standard deviation at each horizon, and a remark on the fit if there is one.
Forecast: TypeAlias = tuple[list[tuple[float, float]], str | None]
BENCHMARK = "random_walk"


def _returns(annual: PriceIndex) -> np.ndarray:
    return np.diff(np.log(annual.levels.to_numpy()))


def _random_walk(annual: PriceIndex, horizons: Sequence[int]) -> Forecast:
    returns = _returns(annual)
    mean, deviation = returns.mean(), returns.std(ddof=1)
    if deviation < 1e-9:
        raise InsufficientDataError("the returns do not vary")
    return [(mean * years, deviation * np.sqrt(years)) for years in horizons], None


def _geltner_fisher(annual: PriceIndex, horizons: Sequence[int]) -> Forecast:
    regression = fit_autoregression(_returns(annual), 1, "yule_walker")
    if regression.weights[0] < 0:
        return _random_walk(annual, horizons)[0], "no lag found, so a random walk"
    return [regression.forecast_sum(years) for years in horizons], None


def _fabozzi(annual: PriceIndex, horizons: Sequence[int]) -> Forecast:
    fitted = fit_quietly(annual)
    level, time = fitted.state.values()
    means, variances = fitted.model.log_moments(level, time, list(horizons))
    remark = "no reversion found, so θ = 0" if fitted.raw_theta < 0 else None
    return list(zip(means - np.log(level), np.sqrt(variances), strict=True)), remark


def _van_bragt(annual: PriceIndex, horizons: Sequence[int]) -> Forecast:
    regression = van_bragt.UpdateFit(fit_autoregression(_returns(annual), 2)).autoregression
    return [regression.forecast_sum(years) for years in horizons], None


FORECASTERS: dict[str, Callable[[PriceIndex, Sequence[int]], Forecast]] = {
    BENCHMARK: _random_walk,
    "geltner_fisher": _geltner_fisher,
    "fabozzi": _fabozzi,
    "van_bragt": _van_bragt,
}
