"""The claims about the rate model: Exhibit 3."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtr, ndtri

from replication._checks import Array
from replication.claims._findings import Curves, Finding
from replication.claims._on_charts import printed_curve
from replication.claims.licensed import Licensed
from replication.models.van_bragt import dutch_model
from replication.rates import HullWhite, ZeroCurve, calibrate_hull_white, swaption_volatility

QUOTES = "van_bragt_exhibit_3a"
# Panel (a) has these expiries, and panel (b) every year's.
_QUOTED_EXPIRIES = [1, 2, 3, 4, 5, 7, 10, 15]


def euro_calibration(licensed: Licensed, market: str = "euro") -> dict[str, float]:
    curve = licensed[f"{market}_rates"].curve("2011-03")
    fit = calibrate_hull_white(curve, licensed[f"{market}_swaptions"])
    errors = fit.table["error"].abs()
    return {
        "mean reversion": fit.model.mean_reversion,
        "volatility": fit.model.volatility,
        "mean error": errors.mean(),
        "largest error": errors.max(),
    }


def us_calibration(licensed: Licensed) -> dict[str, float]:
    return euro_calibration(licensed, "us")


def implied_rates(expiry: np.ndarray, tenor: np.ndarray, volatilities: Array) -> HullWhite:
    """The printed κ and σ, on the yearly forward rates at which they best give these volatilities.

    No swaption depends on the first year's rate, so it is set to the second's. For speed, the
    search takes each swap's fixed leg as one lognormal bond.
    """
    model, years = dutch_model().rates, np.arange(1, (expiry + tenor).max() + 1)
    ahead = years - expiry[:, None]
    paid = (ahead > 0) & (ahead <= tenor[:, None])
    durations, last = paid * model.duration(paid * ahead), model.duration(tenor)
    shock = np.sqrt(model.factor_variance(expiry))

    def accumulated(forwards: Array) -> Array:
        return np.r_[forwards[0], forwards].cumsum()

    def gaps(forwards: Array) -> Array:
        bonds = np.exp(-accumulated(forwards))
        start, end = bonds[expiry - 1], bonds[expiry + tenor - 1]
        duration = ((start - end) * (durations @ bonds) / (paid @ bonds) + end * last) / start
        price = start * (2 * ndtr(duration * shock / 2) - 1)
        return 2 * ndtri((price / (start - end) + 1) / 2) / np.sqrt(expiry) - volatilities

    rates = accumulated(least_squares(gaps, np.full(len(years) - 1, 0.04), method="lm").x) / years
    return dutch_model(ZeroCurve(years.tolist(), rates.tolist())).rates


def _printed_errors() -> pd.Series:
    table = printed_curve("van_bragt_exhibit_3b")
    return table.set_index(["expiry", "tenor"])["model_less_market_pct"]


def model_errors(licensed: Licensed) -> pd.Series:
    """Panel (b) in points, on the curve that the two panels imply. It is no check of κ and σ."""
    quotes = licensed[QUOTES].set_index(["expiry", "tenor"])["volatility"]
    expiry, tenor = np.array(quotes.index.tolist(), int).T
    targets = quotes + _printed_errors()[quotes.index] / 100
    model = implied_rates(expiry, tenor, targets.to_numpy())
    return 100 * ([swaption_volatility(model, *contract) for contract in quotes.index] - quotes)


def exhibit_3(licensed: Licensed) -> Curves:
    ours, printed = model_errors(licensed), _printed_errors()
    return Curves(ours, printed[ours.index], printed.attrs["error"][printed.name])


def plotted_errors() -> dict[str, float]:
    sizes = _printed_errors().abs().loc[_QUOTED_EXPIRIES]
    return {"mean": sizes.mean(), "largest": sizes.max()}


def worst_swaption() -> Finding:
    worst = _printed_errors().abs().idxmax()
    return Finding(worst == (2, 1), "a {:g}-year option on a {:g}-year swap".format(*worst))
