"""How a notebook writes: computed prose, captioned figures and tables, and notes.

Prose and captions are Markdown. Pass any text that comes from a user's file through `literal`.
"""

import base64
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from replication._checks import one_of
from replication._recorded import Record
from replication.claims import VERDICTS
from replication.errors import DataWarning, InsufficientDataError
from replication.figures.style import WIDTH
from replication.indices.price_index import FREQUENCY_NAME
from replication.market import Market
from replication.publishing import _markup
from replication.publishing._exhibits import exhibits_html, origin, series_note
from replication.publishing._explorer import explorer_html
from replication.publishing._findings import counts_html, findings_html, record_note, relatives_html
from replication.publishing._images import saved
from replication.publishing._inputs import notices_of
from replication.publishing._lab import with_lab_styles
from replication.publishing._ledger import claims_html, ledger_html, map_html, scorecard_html
from replication.publishing._markup import literal, with_minus_signs
from replication.publishing._provenance import provenance_tables
from replication.publishing._tables import Formats, table_block

_Settings = TypeVar("_Settings")
_MOST_OPEN_ROWS = 12

__all__ = [
    "changed",
    "claims",
    "exhibits",
    "explorer",
    "figure",
    "finding_counts",
    "findings",
    "if_data_allow",
    "ledger",
    "listed",
    "literal",
    "paper_map",
    "provenance",
    "recorded",
    "relatives",
    "say",
    "scorecard",
    "source",
    "spans",
    "table",
    "tally",
    "terms",
]


def say(markdown: str) -> None:
    """A paragraph. A hyphen that signs a number becomes a minus."""
    display({"text/markdown": with_minus_signs(markdown)}, raw=True)


def listed(items: Iterable[object]) -> str:
    """``a, b and c``."""
    *others, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def spans(years: Iterable[int]) -> str:
    """``2004–2006, 2009``."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and runs[-1][-1] == year - 1:
            runs[-1][1:] = [year]
        else:
            runs.append([year])
    return ", ".join("–".join(map(str, run)) for run in runs) or "none"


def changed(defaults: _Settings, changes: Mapping[str, Any] | None) -> _Settings:
    """A paper's assumptions with a parameter's changes, refusing a name that they do not have."""
    for name in changes or {}:
        one_of("each name to change", name, vars(defaults))
    return replace(defaults, **(changes or {}))  # type: ignore[type-var]


def figure(drawn: Figure, caption: str, *, label: str | None = None) -> None:
    """A figure and its caption, with a download as SVG. Give each figure a cell of its own.

    The build numbers it, and with a `label` gives it the lasting link ``#figure-label``.
    """
    anchor = _markup.exhibit_anchor("figure", label)
    png = saved(drawn, "png")
    # Laying a figure out is half the cost of drawing it, and once is enough.
    drawn.set_layout_engine("none")
    svg = saved(drawn, "svg").decode()
    caption = with_minus_signs(caption)
    alt = _markup.plain(caption)
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": alt},
        metadata={"image/png": {"width": round(100 * WIDTH), "alt": alt}},
        raw=True,
    )
    _show(_markup.caption(caption, {"svg": svg}, anchor))


def table(
    data: pd.DataFrame, caption: str, formats: Formats = ".4g", *, label: str | None = None
) -> None:
    """A table and its caption, with downloads as CSV, unrounded, and as LaTeX.

    `formats` is a format such as ``".1%"``, or one for each label of a column or a row, with the
    key ``""`` for the rest. The build numbers it, and with a `label` gives it the lasting link
    ``#table-label``.
    """
    anchor = _markup.exhibit_anchor("table", label)
    _show(table_block(data, with_minus_signs(caption), formats, anchor=anchor))


@contextmanager
def if_data_allow(what: str = "this part") -> Iterator[None]:
    """Where the data cannot support the block, say why and let the chapter go on."""
    with warnings.catch_warnings():
        # The chapters report these in their prose.
        warnings.simplefilter("ignore", DataWarning)
        try:
            yield
        except InsufficientDataError as reason:
            _note(f"**Left out: {what}**, because {literal(reason)}.")


def terms(market: Market, *also_read: Any) -> None:
    """The data and assumptions behind a chapter, with the notices from reading them.

    `also_read` is whatever else came from a user's files: quotes, swaptions, licensed series or
    other indices. None is passed over.
    """
    index = market.index
    income = f"{market.income_yield:.2%} a year" if market.income_yield else "none left out"
    _note(
        f"**Data for this run.** {literal(index.name)}, {FREQUENCY_NAME[index.frequency]}, "
        f"{index.start} to {index.end}. Rates: {literal(market.rates.name)}. Income: {income}. "
        f"Risk premium: {market.risk_premium:.2%}.",
        *map(literal, dict.fromkeys(n for read in (market, *also_read) for n in notices_of(read))),
    )


def claims(rows: pd.DataFrame, *chosen: str, caption: str = "") -> None:
    """Rows of the ledger, each chosen by its ``where`` or by its claim's id within the paper.

    They are folded away, behind a line that counts their verdicts.
    """
    _show(_folded_claims(claims_html(rows, chosen, caption)))


def findings(rows: pd.DataFrame, main_only: bool = True) -> None:
    """The findings behind these rows of the ledger, and what became of each."""
    _show(findings_html(rows, main_only))


def exhibits(rows: pd.DataFrame) -> None:
    """One paper's figures and tables with links to ours, and whether its own data are at hand."""
    _show(exhibits_html(rows))
    if said := series_note(rows["paper"].iloc[0]):
        _note(said)


def source(record: Record) -> str:
    """A sentence for a caption: the chart or file behind a result, and whether it is recorded."""
    return origin(record)


def finding_counts(rows: pd.DataFrame) -> None:
    """The count of findings by outcome."""
    _show(counts_html(rows))


def relatives(rows: pd.DataFrame) -> None:
    """The evidence from open relatives of the licensed series. A long table is folded away."""
    markup, count = relatives_html(rows), int(rows["relative"].notna().sum())
    if count > _MOST_OPEN_ROWS:
        markup = _markup.folded(f"Checked on open relatives: {count} claims", markup)
    _show(markup)


def recorded(record: Record) -> None:
    """Whether a result was computed in this run or read from the record, and from what."""
    _note(*record_note(record))


def tally(rows: pd.DataFrame) -> str:
    """A sentence that counts the verdicts."""
    counts = rows["verdict"].value_counts()
    wording = {"differs": "differ", "needs data": "need licensed data"}
    parts = [
        f"{counts[name]} {wording.get(name, f'are {name}')}" for name in VERDICTS if name in counts
    ]
    sentence = f"Of {len(rows)} claims, {listed(parts)}."
    for plural, singular in {"are": "is", "differ": "differs", "need": "needs"}.items():
        sentence = re.sub(rf"\b1 {plural}\b", f"1 {singular}", sentence)
    return sentence


def scorecard(rows: pd.DataFrame) -> None:
    """The count of each verdict by paper."""
    _show(scorecard_html(rows))


def ledger(rows: pd.DataFrame) -> None:
    """The whole ledger, with filters."""
    _show(ledger_html(rows))


def paper_map(rows: pd.DataFrame) -> None:
    """One paper's equations and exhibits, with their functions and verdicts, folded away."""
    _show(_markup.folded("Map of the paper: each equation and exhibit", map_html(rows)))


def explorer(history: pd.DataFrame, market: Market) -> None:
    """A slider through :func:`forward_history`, with what the index then did."""
    _show(explorer_html(history, market.index))


def provenance(runs: dict | None) -> None:
    """What a build was made from, given its record of each notebook's run."""
    for caption, data in provenance_tables(runs or {}).items():
        table(data, caption, label=_markup.slug(_markup.plain(caption).partition(".")[0]))


def _folded_claims(markup: str) -> str:
    found = Counter(re.findall(r'<span class="verdict [^>]*>([^<]+)</span>', markup))
    counts = ", ".join(f"{name} ({found[name]})" for name in VERDICTS if name in found)
    return _markup.folded(f"Checked against the paper: {counts}", markup)


def _note(*paragraphs: str) -> None:
    _show(_markup.note(*paragraphs))


def _show(markup: str) -> None:
    display({"text/html": with_lab_styles(markup)}, raw=True)
