"""What the chapters compute beyond the models: the papers' exhibits, market quotes and records."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from replication._recorded import Record
from replication._studies.annual_synthesis import AnnualSynthesis
from replication._studies.cme import cme_model_prices, cme_quotes, market_quotes
from replication._studies.fabozzi import eurex_futures, eurex_risk_prices, return_correlograms
from replication._studies.ipd_swaps import gilt_curve, remaining_ipd_swaps
from replication._studies.lizieri import consensus_forecasts, journal_spreads
from replication._studies.printed import printed_table
from replication._studies.records import load_record
from replication._studies.syz_vanini import drift_by_reading, marketability_costs
from replication.claims.table_4 import EurexRiskPrices

if TYPE_CHECKING:
    from replication._studies.van_bragt import (
        DutchPutPrices,
        dutch_put_prices,
        equilibrium_puts,
        garch_diagnostics,
        rate_correlation,
        update_rule_estimates,
    )

__all__ = [
    "AnnualSynthesis",
    "DutchPutPrices",
    "EurexRiskPrices",
    "Record",
    "cme_model_prices",
    "cme_quotes",
    "consensus_forecasts",
    "drift_by_reading",
    "dutch_put_prices",
    "equilibrium_puts",
    "eurex_futures",
    "eurex_risk_prices",
    "garch_diagnostics",
    "gilt_curve",
    "journal_spreads",
    "load_record",
    "market_quotes",
    "marketability_costs",
    "printed_table",
    "rate_correlation",
    "remaining_ipd_swaps",
    "return_correlograms",
    "update_rule_estimates",
]


# Van Bragt et al.'s studies need scipy.stats, for which the other chapters should not wait.
def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'replication.studies' has no attribute {name!r}")
    return getattr(import_module("replication._studies.van_bragt"), name)
