"""The Case-Shiller indices that ship with the package."""

from functools import cache

import pandas as pd

from replication._resources import DATA

COMPOSITE = "case-shiller-10"
_PREFIX = "case-shiller-"


def monthly_table(file_name: str) -> pd.DataFrame:
    """One of the bundled monthly CSV files."""
    table = pd.read_csv(DATA / file_name, index_col="date")
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


@cache
def levels() -> pd.DataFrame:
    metros = monthly_table("case-shiller-metros.csv").add_prefix(_PREFIX)
    return monthly_table("case-shiller-10.csv").join(metros)


def title(name: str) -> str:
    place = "10-city" if name == COMPOSITE else name.removeprefix(_PREFIX).replace("-", " ").title()
    return f"Case-Shiller {place}"


@cache
def titles() -> dict[str, str]:
    """Each bundled index's name as a source, by its title."""
    return {title(name): name for name in levels()}


# What a desk may write around a city's name, which alone names no index.
FAMILY_WORDS = {"case", "shiller", "s", "p", "corelogic", "cotality", "cme", "index", "city"}
