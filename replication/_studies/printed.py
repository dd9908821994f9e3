"""The numbers that a chapter copies from its paper."""

import pandas as pd

from replication._checks import one_of
from replication.claims._exhibits.fabozzi import printed_scenarios
from replication.claims.printed import EVENTS, TRADING_VOLUMES, UK_COSTS, UK_VAT

_TABLES = {
    "geltner_fisher_exhibit_1": EVENTS.copy,
    "syz_vanini_table_1": lambda: UK_COSTS.assign(vat=[0, 0, 0, UK_VAT]),
    "fabozzi_table_1": TRADING_VOLUMES.copy,
    "fabozzi_figure_5": printed_scenarios,
}


def printed_table(name: str) -> pd.DataFrame:
    """Numbers that a paper prints, and that the book copies without computing them.

    Args:
        name: ``"geltner_fisher_exhibit_1"`` has each ``event`` that the chart marks, and the
            quarter of its ``arrow``. ``"syz_vanini_table_1"`` has the ``lowest`` and ``highest`` of
            each UK transaction cost as a share of the price, and the ``vat`` on it.
            ``"fabozzi_table_1"`` has the trade in IPD derivatives by year. ``"fabozzi_figure_5"``
            has the ``baseline`` and ``adverse`` house prices of a stress test, by years from 100 at
            the end of 2008.

    Returns:
        A copy of the table.

    Raises:
        InputError: If there is no such table.
    """
    one_of("the table", name, _TABLES)
    return _TABLES[name]()
