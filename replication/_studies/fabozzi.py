"""What Fabozzi, Shiller and Tunaru's chapter shows from their own series."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from replication._checks import one_of
from replication.claims._exhibits import fabozzi as exhibits
from replication.claims._on_charts import on_charts
from replication.claims.licensed import Licensed
from replication.claims.table_4 import EurexRiskPrices, recover_table_4
from replication.models import fabozzi


def return_correlograms(
    index: Literal["ipd", "case-shiller", "rpx", "halifax"], licensed: Licensed | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Our correlogram of an index's returns over Fabozzi et al.'s sample, and the one they draw.

    Args:
        index: That of their Figure 1, 2, 3 or 4.
        licensed: The user's own series. Without it, ours for IPD is from the paper's chart of the
            index, and ours for RPX and Halifax is what the printed autocorrelations imply.

    Returns:
        Ours and theirs, each with ``autocorrelation`` and ``partial`` by lag. Ours also has the
        Ljung–Box ``p_value``, and the half-width of the 95% ``band``.

    Raises:
        InputError: If the index is none of the four.
        InsufficientDataError: If the user's series does not cover the sample.
    """
    one_of("index", index, ("ipd", "case-shiller", "rpx", "halifax"))
    if index == "ipd":
        ours = ipd_exhibits.load(licensed)["figure 1"]
    elif index == "case-shiller":
        ours = exhibits.case_shiller_correlogram()
    else:
        ours = exhibits.quarterly_correlogram(index, licensed or Licensed())
    return ours, exhibits.printed_correlogram(index)


def eurex_futures(licensed: Licensed | None = None) -> pd.DataFrame:
    """Weekly prices of Eurex's futures on the IPD index, from February 2009 to January 2010.

    Args:
        licensed: The user's ``eurex``. By default they are read from Fabozzi et al.'s Figure 6.

    Returns:
        A row a ``date`` and contract, ranked from 0, the nearest, in ``rank``. The ``quote`` is 100
        plus the return for its ``year`` in per cent, and ``maturity`` is in years.

    Raises:
        InsufficientDataError: If neither source is at hand, or the user's lacks dates or contracts.
    """
    return exhibits.weekly_futures((licensed or Licensed()).with_charts(["eurex"])).copy()


def eurex_risk_prices() -> EurexRiskPrices:
    """The market price of risk in ten Eurex quotes of spring 2009, by how a quote is read.

    Returns:
        Fabozzi et al.'s Table 4, with the gap to trend that gives it back.

    Example:
        >>> from replication.studies import eurex_risk_prices
        >>> contract = eurex_risk_prices().table.query("year == 2011").iloc[-1]
        >>> print(f"printed {contract['printed']:.2f}, ours {contract['recovered']:.2f}")
        printed 0.71, ours 0.71
    """
    found = recover_table_4()
    return replace(found, table=found.table.copy())


@on_charts("fabozzi-ipd", needs=["ipd"])
def ipd_exhibits(series: Licensed) -> dict[str, pd.DataFrame]:
    """Figure 1, Table 2 on each sample that the paper names, and our own estimates."""
    samples = ((1946, 2009), (1946, 2008), (1947, 2009))
    printed = {
        f"{start} to {end}": exhibits.ipd_estimates(series, start, end) for start, end in samples
    }
    own = fabozzi.fit(series.window("ipd", "A", "1946", "2009"))
    return {
        "figure 1": exhibits.ipd_correlogram(series)[
            ["autocorrelation", "partial", "p_value", "band"]
        ],
        "table 2": pd.DataFrame(printed),
        "detrended": pd.Series({"sigma": own.model.sigma}).to_frame("estimate"),
    }


@on_charts("fabozzi-eurex", needs=["eurex"])
def eurex_exhibits(series: Licensed) -> dict[str, pd.DataFrame]:
    """Table 3, and Figure 8 to no more digits than the paper draws."""
    weekly = exhibits.weekly_risk_prices(series)
    misses = weekly[["ours", "shared"]].sub(weekly["printed"], axis=0).abs()
    parts = misses.assign(gap=weekly["gap"]).groupby(weekly["part"]).max()
    points = weekly[["date", "rank", "ours"]].round({"ours": 2}).reset_index(drop=True)
    return {
        "table 3": exhibits.futures_statistics(series),
        "figure 8": points.assign(date=points["date"].dt.strftime("%Y-%m-%d")),
        "parts": parts.assign(points=weekly["part"].value_counts()),
    }
