"""The kind, dates and prices of some quotes."""

from typing import TypedDict

import pandas as pd

from replication.indices import Quotes
from replication.indices.quotes import KIND_NAME

_SHOWN = 30


class Report(TypedDict):
    name: str
    kind: str
    dates: list[str]
    notices: list[str]
    table: list[dict[str, str | float]]


def report_on(quotes: Quotes) -> Report:
    days = {name: quotes.table[name].dt.strftime("%Y-%m-%d") for name in ("date", "start")}
    return {
        "name": quotes.name,
        "kind": quotes.kind,
        "dates": [f"{date:%Y-%m-%d}" for date in quotes.dates],
        "notices": list(quotes.notices),
        "table": quotes.table.assign(**days).to_dict("records"),
    }


def as_text(report: Report) -> str:
    table, dates = pd.DataFrame(report["table"]).dropna(how="all", axis=1), report["dates"]
    sample = f"{len(table):,}, " + (" to ".join(dict.fromkeys(dates[:1] + dates[-1:])) or "undated")
    sample += f"; the last {_SHOWN} are shown" * (len(table) > _SHOWN)
    lines = {"Quotes": report["name"], "Kind": KIND_NAME[report["kind"]], "Sample": sample}
    price = "{:,.10g}".format if report["kind"] == "forward" else "{:.3%}".format
    formats = dict.fromkeys(("bid", "ask", "mid"), price)
    formats |= {"maturity": "{:.3g}Y".format, "spot": "{:,.10g}".format, "rate": "{:.3%}".format}
    rows = table.tail(_SHOWN).to_string(index=False, formatters=formats, na_rep="", col_space=9)
    return "\n".join([*(f"{label:<23}{value}" for label, value in lines.items()), "", rows])
