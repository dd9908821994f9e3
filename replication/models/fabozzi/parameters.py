"""The estimates and quotes that the paper prints."""

import pandas as pd

from replication.models.fabozzi.model import TrendReversion

# Table 2: the IPD UK annual total return index. Time is 1 at the end of 1946.
IPD_MODEL = TrendReversion(alpha=0.7771, beta=0.1045, theta=0.1165, sigma=0.131)


def eurex_curves() -> pd.DataFrame:
    """The two curves of Eurex futures on the IPD index that the paper prints in Table 4.

    The Dec 2008 contract's year was over when it was quoted, so its maturity is negative.

    Returns:
        A row a contract, with the ``date`` quoted, its ``year``, its ``quote`` as 100 plus the
        return in per cent, and its ``maturity`` in years to 31 December.
    """
    table = pd.DataFrame(
        {
            "date": pd.to_datetime(["2009-03-25"] * 5 + ["2009-04-01"] * 5),
            "year": [*range(2008, 2013), *range(2009, 2014)],
            "quote": [77.9, 80.75, 102.25, 110, 112.75, 80.5, 102.25, 110, 112.75, 110.75],
        }
    )
    ends = pd.to_datetime(table["year"].astype(str) + "-12-31")
    return table.assign(maturity=(ends - table["date"]).dt.days / 365)
