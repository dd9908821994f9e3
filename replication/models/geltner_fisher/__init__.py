"""Geltner and Fisher (2007): equilibrium prices on an index that lags its market.

Equation numbers are the paper's. As in the paper, forwards compound annually and swap rates are
simple annual rates.
"""

from replication.models.geltner_fisher._fitted import GeltnerFisher
from replication.models.geltner_fisher.equilibrium import (
    bear_return,
    bid_ask,
    bull_return,
    equilibrium_forward,
    index_risk_premium,
    lag_effect,
    mark_to_model,
    parity_forward,
    present_level,
    required_return,
    swap_rate,
    swap_rate_from_growth,
    swap_window,
)
from replication.models.geltner_fisher.estimation import (
    LagFit,
    fit,
    fit_log_levels,
    lag_effect_history,
)
from replication.models.geltner_fisher.lag import (
    IndexLag,
    LagEffect,
    noise_covariance,
    noisy_returns,
)
from replication.models.geltner_fisher.state_space import NoiseAndLag, separate_noise_and_lag

__all__ = [
    "GeltnerFisher",
    "IndexLag",
    "LagEffect",
    "LagFit",
    "NoiseAndLag",
    "bear_return",
    "bid_ask",
    "bull_return",
    "equilibrium_forward",
    "fit",
    "fit_log_levels",
    "index_risk_premium",
    "lag_effect",
    "lag_effect_history",
    "mark_to_model",
    "noise_covariance",
    "noisy_returns",
    "parity_forward",
    "present_level",
    "required_return",
    "separate_noise_and_lag",
    "swap_rate",
    "swap_rate_from_growth",
    "swap_window",
]
