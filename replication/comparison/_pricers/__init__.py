"""One small adapter a model. A sixth paper joins the comparison by an entry in `PRICERS`."""

from replication.comparison._pricers.base import Pricer, Terms
from replication.comparison._pricers.carry import CashAndCarry, GeltnerFisher
from replication.comparison._pricers.fabozzi import Fabozzi
from replication.comparison._pricers.ranges import Lizieri, SyzVanini
from replication.comparison._pricers.van_bragt import VanBragt
from replication.errors import InputError

PRICERS: dict[str, type[Pricer]] = {
    "cash_and_carry": CashAndCarry,
    "geltner_fisher": GeltnerFisher,
    "lizieri": Lizieri,
    "syz_vanini": SyzVanini,
    "fabozzi": Fabozzi,
    "van_bragt": VanBragt,
}


def fit_all(terms: Terms) -> tuple[dict[str, Pricer], dict[str, str]]:
    """The models that fit, and the reason for each that does not."""
    fitted, failures = {}, {}
    for name, pricer in PRICERS.items():
        try:
            fitted[name] = pricer.fit(terms)
        except InputError as error:
            failures[name] = str(error)
    return fitted, failures
