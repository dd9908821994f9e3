"""The lag effect estimated from an index.

The paper gives no estimator. This one assumes first-order smoothing of annual returns, which
needs one number and is free of seasonality.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Numbers, between, finite, positive, unwrap
from replication.errors import InsufficientDataError
from replication.indices import PriceIndex
from replication.market import Market
from replication.models.geltner_fisher.equilibrium import equilibrium_forward
from replication.models.geltner_fisher.lag import IndexLag, LagEffect
from replication.timeseries import autocorrelations


@dataclass(frozen=True)
class LagFit:
    """:math:`g_{S,t} = \\omega\\, g_{P,t} + (1 - \\omega)\\, g_{S,t-1}` on annual log returns.

    Rates passed to its methods compound continuously.

    Attributes:
        weight: ω: one less the first autocorrelation, and at most 1.
        last_return: The index's log return over the latest year.
        standard_error: Of ω, by Bartlett's formula.
    """

    weight: float
    last_return: float
    standard_error: float = 0.0

    def __post_init__(self) -> None:
        between("weight", self.weight, 0.001, 1)
        finite("last_return", self.last_return)

    @property
    def lag(self) -> IndexLag:
        """The lag structure, for pass-through and hedge ratios."""
        return IndexLag.exponential(self.weight)

    def effect(
        self, maturity: ArrayLike, rate: ArrayLike, income_yield: float, risk_premium: float
    ) -> LagEffect:
        """:math:`L` for contracts of `maturity` years. The risk premium cancels from its total."""
        years, persistence = positive("maturity", maturity), 1 - self.weight
        overhang = persistence * (1 - persistence**years) / self.weight / years
        total_return = finite("rate", rate) + finite("risk_premium", risk_premium)
        usual = total_return - finite("income_yield", income_yield)
        return LagEffect(
            unwrap(overhang * risk_premium), unwrap(overhang * (self.last_return - usual))
        )

    def forward(
        self,
        maturity: ArrayLike,
        level: float,
        rate: ArrayLike,
        income_yield: float,
        risk_premium: float,
    ) -> Numbers:
        """(7c), with the expected level and the index's risk premium that the lag implies."""
        effect = self.effect(maturity, rate, income_yield, risk_premium)
        growth = np.asarray(rate) + risk_premium - income_yield + effect.momentum
        expected = positive("level", level) * np.exp(growth * np.asarray(maturity))
        return equilibrium_forward(expected, np.expm1(risk_premium - effect.risk), maturity)


def fit(index: PriceIndex) -> LagFit:
    """Estimate ω from the annual returns that end on the index's last date."""
    index.require_years(6, "estimating the lag")
    returns = index.anniversaries().log_returns.to_numpy()
    persistence = max(float(autocorrelations(returns, 1).iloc[0]), 0.0)
    error = np.sqrt((1 - persistence**2) / len(returns))
    return LagFit(1 - persistence, float(returns[-1]), float(error))


def lag_effect_history(market: Market, maturity: float = 1, first_years: int = 10) -> pd.DataFrame:
    """``weight``, ``risk``, ``momentum`` and ``total`` at each date, from the data known then."""
    index, rows = market.index, {}
    index.require_years(first_years + 1, "following the lag effect through time")
    for date in index.levels.index[first_years * index.periods_per_year :]:
        if market.rates.covers(date):
            fitted = fit(index.window(end=date))
            rate = market.rates.curve(date).zero_rate(maturity)
            effect = fitted.effect(maturity, rate, market.income_yield, market.risk_premium)
            rows[date] = (fitted.weight, effect.risk, effect.momentum, effect.total)
    if not rows:
        raise InsufficientDataError("the interest rates cover none of these dates")
    columns = ["weight", "risk", "momentum", "total"]
    return pd.DataFrame(list(rows.values()), pd.PeriodIndex(list(rows)), columns)
