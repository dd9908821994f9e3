"""The ledger as HTML: some claims in a chapter, the scorecard, a paper's map, or all of it."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import pandas as pd

from replication._export import to_csv
from replication.claims import PAPERS, VERDICTS, paper_map, scorecard
from replication.errors import InputError
from replication.publishing._markup import caption, number, slug, table_block, widget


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
    markup = pd.DataFrame([_cells(row) for row in rows.itertuples()])
    if not any(
        isinstance(printed, int | float) and printed is not True for printed in rows["printed"]
    ):
        markup = markup[["Claim", "Verdict"]]
    data = rows.rename(columns={"statement": "claim"}).rename(columns=str.title)[list(markup)]
    places = ", ".join(rows["where"].unique())
    return table_block(data, text or f"**Against the paper.** {places}.", ".6g", markup)


def scorecard_html(rows: pd.DataFrame) -> str:
    counts = scorecard(rows)
    counts.loc["All"] = counts.sum()
    counts = counts.assign(total=counts.sum(axis=1))
    return table_block(counts, "**Scorecard.** Claims by verdict, counted cell by cell.", ".0f")


def map_html(rows: pd.DataFrame) -> str:
    items = paper_map(rows)

    def verdicts(counts: dict[str, int], function: str, show: Any) -> str:
        ungraded = "checked in the tests" if function else "copied only"
        return " ".join(show(name, count) for name, count in counts.items()) or ungraded

    table, markup = (
        pd.DataFrame(
            {
                "In the paper": [where(row) for row in items.itertuples()],
                "What": items["subject"].map(text),
                "Function": items["function"].map(code),
                "Verdicts": [verdicts(r.verdicts, r.function, show) for r in items.itertuples()],
            }
        )
        for where, text, code, show in (
            (lambda row: row.where, str, str, lambda name, count: f"{count} {name};"),
            (lambda row: f'<a href="#{slug(row.section)}">{row.where}</a>', escape, _code, _badge),
        )
    )
    return table_block(table, "**Map.** Each equation and exhibit, and its claims.", "", markup)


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
        place = f'<span class="text"><a href="{link}">{PAPERS[row.paper]}, {row.where}</a></span>'
        claim, *others = _cells(row).values()
        cells = (f'{place}<br><span class="text">{claim}</span>', *others)
        lines.append(
            f'<tr data-paper="{row.paper}" data-verdict="{row.verdict}">'
            f"{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
        )
    names = ('<span class="text">Claim</span>', "Printed", "Computed", "Tolerance", "Verdict")
    return widget(
        "claim-filter",
        '<div class="controls">'
        + select("paper", PAPERS.items())
        + select("verdict", zip(VERDICTS, VERDICTS, strict=True))
        + '<label>Search <input type="search" name="words"></label><output></output></div>'
        + caption("**Ledger.** The CSV gives the reason for each tolerance.", {"csv": to_csv(rows)})
        + '<div class="scrolls"><table class="dataframe"><thead><tr>'
        + "".join(f"<th>{name}</th>" for name in names)
        + f"</tr></thead><tbody>{''.join(lines)}</tbody></table></div>",
    )


def _cells(row: Any) -> dict[str, str]:
    evidence = escape(row.evidence).replace(" -", " −")
    statement = escape(row.statement) + (f"<small>{evidence}</small>" if evidence else "")
    bound = {"equal": "", "at most": "≤ ", "at least": "≥ "}[row.relation]
    tolerance = "" if row.tolerance is None else number(round(row.tolerance, 8) or row.tolerance)
    exact = row.tolerance is not None and row.tolerance <= 1e-9
    return {
        "Claim": f'<span data-claim="{row.id}">{statement}</span>',
        "Printed": bound + _value(row.printed, ".7g"),
        "Computed": _value(row.computed, ".4g"),
        "Tolerance": f'<abbr title="{escape(row.reason)}">{"0" if exact else tolerance}</abbr>',
        "Verdict": _badge(row.verdict),
    }


def _value(value: bool | float | None, form: str) -> str:
    if value is None or isinstance(value, bool):
        return {None: "–", True: "holds", False: "fails"}[value]
    return number(value, form)


def _badge(verdict: str, count: int | None = None) -> str:
    label = verdict if count is None else f"{count} {verdict}"
    return f'<span class="verdict {slug(verdict)}">{label}</span>'


def _code(function: str) -> str:
    return f"<code>{function.replace('.', '.<wbr>')}</code>" if function else "–"
