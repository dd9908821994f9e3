"""Market quotes on property forwards and swaps."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from replication._checks import finite, one_of, positive
from replication._resources import DATA
from replication.errors import InputError

QUOTE_KINDS = ("forward", "spread", "swap", "swap-spread")
SPREADS = ("spread", "swap-spread")
KIND_NAME = {
    "forward": "forward prices in index points",
    "spread": "spreads over the riskless rate",
    "swap": "fixed rates of total return swaps",
    "swap-spread": "total return swaps' spreads over floating",
}
BUNDLED_FILES = {"halifax": DATA / "halifax-forwards.csv", "ipd-swaps": DATA / "ipd-swaps.csv"}
COLUMNS = ["date", "maturity", "bid", "ask", "mid", "spot", "rate", "start"]
# What tells one quote from another.
KEYS = ["date", "maturity", "start"]


@dataclass(frozen=True, eq=False)
class Quotes:
    """Quotes by date and maturity. Make them with :func:`read_quotes`.

    Attributes:
        table: A row a quote, with ``date`` (a timestamp; missing if the file has none),
            ``maturity`` in years from that date, ``bid``, ``ask``, ``mid``, and where known the
            index level ``spot`` and the continuously compounded zero ``rate``. Give ``bid`` and
            ``ask``, or ``mid``: the others are filled in. ``start`` is the day from which a swap or
            spread runs, and its ``maturity`` then counts from that day; it is missing for a
            contract that starts when it is quoted.
        kind: ``"forward"`` for a price in index points, ``"spread"`` for a zero-coupon property
            spread over the riskless rate, ``"swap"`` for the fixed rate of a total return swap, and
            ``"swap-spread"`` for such a swap's spread over the floating rate. Both swaps pay yearly
            on a fixed notional. Spreads and rates are decimals a year.
        name: What to call the quotes in a caption.
        notices: What the reader left out or changed on the way in.

    Raises:
        InputError: If there is no quote, a maturity, spot or forward price is not above zero, a
            bid is above its ask, or a quote is given twice.

    Example:
        >>> import pandas as pd
        >>> from replication.indices import Quotes
        >>> table = pd.DataFrame({"maturity": [1, 3], "bid": [94, 84], "ask": [96, 88]})
        >>> Quotes(table).table["mid"].tolist()
        [95.0, 86.0]
    """

    table: pd.DataFrame
    kind: str = "forward"
    name: str = "quotes"
    notices: tuple[str, ...] = ()
    # Whether the file said "spread", and nobody has said which of the two.
    _is_bare_spread: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        one_of("kind", self.kind, QUOTE_KINDS)
        table = self.table.reindex(columns=COLUMNS).astype(dict.fromkeys(COLUMNS[1:-1], float))
        if table.empty:
            raise InputError("there are no quotes in the table")
        for column in ("date", "start"):
            table[column] = pd.to_datetime(table[column], format="ISO8601")
        table["mid"] = table["mid"].fillna((table["bid"] + table["ask"]) / 2)
        check = positive if self.kind == "forward" else finite
        check("each quote's mid, or its bid and ask,", table["mid"])
        positive("maturity", table["maturity"])
        positive("spot", table["spot"].dropna())
        for side in ("bid", "ask"):
            table[side] = table[side].fillna(table["mid"])
        for fault, rows in {
            "has a bid above its ask": table["bid"] > table["ask"],
            "is given twice": table.duplicated(KEYS),
        }.items():
            if rows.any():
                first = table.iloc[int(np.argmax(rows))]
                dated = "" if pd.isna(first["date"]) else f" of {first['date']:%Y-%m-%d}"
                raise InputError(f"the {first['maturity']:g}-year quote{dated} {fault}")
        object.__setattr__(self, "table", table.sort_values(KEYS, ignore_index=True))

    @classmethod
    def halifax(cls) -> Quotes:
        """Halifax house price forwards at the ends of 2007 and 2008, with gilt zero rates.

        The source is in ``data/README.md``; the table was seen in one secondary copy only.

        Returns:
            Quotes of the kind ``"forward"``, in index points.
        """
        table = pd.read_csv(BUNDLED_FILES["halifax"])
        return cls(table.assign(rate=table["rate"] / 100), "forward", "Halifax forwards")

    @classmethod
    def ipd_swaps(cls) -> Quotes:
        """IPD UK All Property total return swaps, as quoted on 23 December 2008.

        All ``start`` at the end of 2007, and ``maturity`` counts from then. The source is in
        ``data/README.md``; the table was seen in one secondary copy only.

        Returns:
            Quotes of the kind ``"swap"``, as decimals a year.
        """
        table = pd.read_csv(BUNDLED_FILES["ipd-swaps"])
        table[["bid", "ask", "rate"]] /= 100
        notice = (
            "These swaps were quoted on 23 December 2008, but their maturities count from "
            "December 2007: the 1-year swap had about a week left to run."
        )
        return cls(table, "swap", "IPD total return swaps", (notice,))

    @property
    def dates(self) -> list[pd.Timestamp]:
        """The quotes' dates, oldest first; empty if they have none."""
        return list(self.table["date"].dropna().unique())

    def on(self, date: str | pd.Timestamp) -> Quotes:
        """The quotes of one date.

        Args:
            date: The day, such as ``"2008-12-31"``: one of :attr:`dates`.

        Returns:
            The same quotes, less those of other dates.

        Raises:
            InputError: If no quote has that date.
        """
        rows = self.table["date"] == pd.Timestamp(date)
        if not rows.any():
            raise InputError(f"there is no quote dated {pd.Timestamp(date):%Y-%m-%d}")
        return replace(self, table=self.table[rows])
