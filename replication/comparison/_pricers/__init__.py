"""One small adapter a model. Another joins the comparison by an entry in `PRICERS`."""

from collections.abc import Callable, Iterable

from replication._checks import Array
from replication.comparison._pricers.base import Forecasts, Pricer
from replication.comparison._pricers.carry import CashAndCarry, fixed_drift_forecasts
from replication.comparison._pricers.fabozzi import Fabozzi
from replication.comparison._pricers.geltner_fisher import GeltnerFisher
from replication.comparison._pricers.ranges import Lizieri, SyzVanini
from replication.comparison._pricers.synthesis import Synthesis
from replication.comparison._pricers.terms import Terms
from replication.comparison._pricers.van_bragt import VanBragt
from replication.errors import InputError
from replication.models._origins import Origins

PRICERS: dict[str, type[Pricer]] = {
    "cash_and_carry": CashAndCarry,
    "geltner_fisher": GeltnerFisher,
    "lizieri": Lizieri,
    "syz_vanini": SyzVanini,
    "fabozzi": Fabozzi,
    "van_bragt": VanBragt,
    "synthesis": Synthesis,
}

BENCHMARK = "random_walk"
# The two ranges have no forecast of their own: Syz and Vanini assume the random walk, and Lizieri
# et al.'s smoothing filter is Geltner and Fisher's.
FORECASTERS: dict[str, Callable[[Origins, Array], Forecasts]] = {
    BENCHMARK: CashAndCarry.forecasts,
    "fixed_drift": fixed_drift_forecasts,
    **{
        name: pricer.forecasts
        for name, pricer in PRICERS.items()
        if pricer is not CashAndCarry and not pricer.gives_range
    },
}


def fit_all(
    terms: Terms, names: Iterable[str] = PRICERS
) -> tuple[dict[str, Pricer], dict[str, str]]:
    """The models that fit, and the reason for each that does not."""
    fitted, failures = {}, {}
    for name in names:
        try:
            fitted[name] = PRICERS[name].fit(terms)
        except InputError as error:
            failures[name] = str(error)
    return fitted, failures
