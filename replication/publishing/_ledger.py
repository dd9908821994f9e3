"""The ledger as HTML: some claims in a chapter, the scorecard, a paper's map, or all of it."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from replication._export import to_csv
from replication.claims import KINDS, PAPERS, VERDICTS, paper_map, scorecard
from replication.claims._summary import flattened, telling_relative
from replication.errors import InputError
from replication.publishing._markup import (
    caption,
    exhibit_anchor,
    number,
    slug,
    widget,
    with_minus_signs,
)
from replication.publishing._tables import cells, html_table, table_block

_HEADINGS = ("Claim", "Printed", "Computed", "Tolerance", "Verdict")
_PROSE = (True, False, False, False, True)


def claims_html(rows: pd.DataFrame, chosen: Sequence[str], text: str) -> str:
    ids = rows["id"].str.partition(".")[2]
    picked = pd.Series(not chosen, rows.index)
    for name in chosen:
        matches = (rows["where"] == name) | (ids == name)
        matches = matches if matches.any() else ids.str.startswith(f"{name}-")
        if not matches.any():
            raise InputError(f"the ledger has no claim or place called {name!r}")
        picked |= matches
    rows = rows[picked].reset_index(drop=True)
    # A property has no numbers to show.
    kept = [0, 4] if all(printed is True for printed in rows["printed"]) else range(5)

    def line(tag: str, contents: Sequence[str]) -> str:
        return f"<tr>{cells(tag, [contents[at] for at in kept], [_PROSE[at] for at in kept])}</tr>"

    parts = rows["statement"].str.partition(": ")
    groups = parts[0].where(parts[2].ne("") & parts[0].duplicated(keep=False), "")
    labels = rows["statement"].where(groups == "", parts[2])
    lines = [line("td", _cells(*each)) for each in zip(rows.itertuples(), labels, strict=True)]
    body = html_table(line("th", _HEADINGS), lines, list(groups.map(escape)))
    data = rows[["statement", "printed", "computed", "tolerance", "verdict"]]
    places = "; ".join(rows["where"].unique())
    return table_block(data, text or f"**Against the paper.** {places}.", ".6g", body)


def scorecard_html(rows: pd.DataFrame) -> str:
    counts = scorecard(rows)
    counts.loc["All"] = counts.sum()
    counts = counts.assign(total=counts.sum(axis=1))
    text = "**Scorecard.** Claims by verdict, counted cell by cell."
    return table_block(counts, text, ".0f", anchor=exhibit_anchor("table", "scorecard"))


def map_html(rows: pd.DataFrame) -> str:
    items, lines, prose = paper_map(rows), [], [True] * 4
    for row in items.itertuples():
        badges = " ".join(badge(verdict, count) for verdict, count in row.verdicts.items())
        contents = (
            f'<a href="#{slug(row.section)}">{row.where}</a>',
            escape(row.subject),
            f"<code>{row.function.replace('.', '.<wbr>')}</code>" if row.function else "–",
            badges or ("no claim" if row.function else "copied only"),
        )
        lines.append(f"<tr>{cells('td', contents, prose)}</tr>")
    head = cells("th", ("Place", "What", "Function", "Verdicts"), prose)
    counts = pd.DataFrame(list(items["verdicts"]), columns=list(VERDICTS)).fillna(0).astype(int)
    data = items.drop(columns="verdicts").join(counts)
    text = "**Map.** Each equation and exhibit, and its claims."
    return table_block(data, text, ".0f", html_table(f"<tr>{head}</tr>", lines))


def ledger_html(rows: pd.DataFrame) -> str:
    def select(name: str, options: Iterable[tuple[str, str]]) -> str:
        choices = "".join(f'<option value="{value}">{label}</option>' for value, label in options)
        return (
            f'<label>{name.title()} <select name="{name}"><option value="">All</option>'
            f"{choices}</select></label>"
        )

    lines = []
    for row in rows.itertuples():
        link = f"../notebooks/{row.paper}.html#{slug(row.section)}"
        claim, *others = _cells(row, row.statement)
        placed = f'<a href="{link}">{PAPERS[row.paper]}, {row.where}</a><br>{claim}'
        lines.append(
            f'<tr data-paper="{row.paper}" data-kind="{row.kind}" data-verdict="{row.verdict}">'
            f"{cells('td', [placed, *others], _PROSE)}</tr>"
        )
    return widget(
        "claim-filter",
        '<div class="controls">'
        + select("paper", PAPERS.items())
        + select("kind", zip(KINDS, KINDS, strict=True))
        + select("verdict", zip(VERDICTS, VERDICTS, strict=True))
        + '<label>Search <input type="search" name="words"></label><output></output></div>'
        + caption(
            "**Ledger.** Every claim, by paper.",
            {"csv": to_csv(flattened(rows))},
        )
        + html_table(f"<tr>{cells('th', _HEADINGS, _PROSE)}</tr>", lines),
    )


def _cells(row: Any, label: str) -> list[str]:
    evidence = f"<small>{escape(with_minus_signs(row.evidence))}</small>" if row.evidence else ""
    if row.supplied:
        evidence += f"<small>on your {escape(row.supplied)}, taken to be the paper's series</small>"
    if row.chart:
        evidence += f"<small>read from {escape(row.chart)}{', as recorded' * row.recorded}</small>"
    if found := telling_relative(row):
        value = (
            "" if isinstance(found["computed"], bool) else f" ({shown_value(found['computed'], 3)})"
        )
        evidence += f"<small>on {escape(found['series'])}: {found['outcome']}{value}</small>"
    bound = {"equal": "", "at most": "≤ ", "at least": "≥ "}[row.relation]
    tolerance = (
        "" if row.tolerance is None else shown_value(row.tolerance * (row.tolerance > 1e-9), 4)
    )
    return [
        f'<span data-claim="{row.id}">{escape(label)}{evidence}</span>',
        bound + shown_value(row.printed, 7),
        shown_value(row.computed, 4),
        f'<abbr title="{escape(row.reason)}">{tolerance}</abbr>',
        badge(row.verdict),
    ]


def shown_value(value: bool | float | None, digits: int) -> str:
    if value is None or isinstance(value, bool):
        return {None: "–", True: "holds", False: "fails"}[value]
    if 1e-6 <= abs(value) < 1e-4:
        return np.format_float_positional(value, digits, fractional=False).replace("-", "−")
    return number(value, f".{digits}g")


def badge(verdict: str, count: int = 1) -> str:
    label = verdict if count == 1 else f"{verdict} ×{count}"
    return f'<span class="verdict {slug(verdict)}">{label}</span>'
