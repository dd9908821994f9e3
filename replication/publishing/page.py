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
    """Show a paragraph.

    Args:
        markdown: Its text. A hyphen that signs a number becomes a minus.
    """
    display({"text/markdown": with_minus_signs(markdown)}, raw=True)


def listed(items: Iterable[object]) -> str:
    """A list as a sentence has it.

    Args:
        items: Each is written as `str` has it.

    Returns:
        The list, or ``none`` if there are no items.

    Example:
        >>> from replication.publishing import page
        >>> page.listed([1, 3, 5])
        '1, 3 and 5'
    """
    return _markup.in_words([str(item) for item in items] or ["none"])


def spans(years: Iterable[int]) -> str:
    """Years, or other whole numbers, with each unbroken run given by its ends.

    Args:
        years: In any order.

    Returns:
        The runs, or ``none`` if there are no years.

    Example:
        >>> from replication.publishing import page
        >>> page.spans([2009, 2004, 2005, 2006])
        '2004–2006, 2009'
    """
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and runs[-1][-1] == year - 1:
            runs[-1][1:] = [year]
        else:
            runs.append([year])
    return ", ".join("–".join(map(str, run)) for run in runs) or "none"


def changed(defaults: _Settings, changes: Mapping[str, Any] | None) -> _Settings:
    """A paper's assumptions, with the changes that a notebook's parameter asks for.

    Args:
        defaults: A dataclass of assumptions.
        changes: New values by the names of its fields, or None.

    Returns:
        A copy with those values.

    Raises:
        InputError: If it has no field of some name, or refuses a value.
    """
    for name in changes or {}:
        one_of("each name to change", name, vars(defaults))
    return replace(defaults, **(changes or {}))  # type: ignore[type-var]


def figure(drawn: Figure, caption: str, *, label: str | None = None) -> None:
    """Show a figure and its caption, with a download as SVG. Give each one a cell of its own.

    Args:
        drawn: From :func:`replication.figures.chart`, or any Matplotlib figure.
        caption: Markdown, which the build numbers.
        label: Gives it the lasting link ``#figure-label``.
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
    """Show a table and its caption, with downloads as CSV, unrounded, and as LaTeX.

    Args:
        data: The table.
        caption: Markdown, which the build numbers.
        formats: A format such as ``".1%"``, or one for each label of a column or a row, with the
            key ``""`` for the rest.
        label: Gives it the lasting link ``#table-label``.
    """
    anchor = _markup.exhibit_anchor("table", label)
    _show(table_block(data, with_minus_signs(caption), formats, anchor=anchor))


@contextmanager
def if_data_allow(what: str = "this part") -> Iterator[None]:
    """Where the data cannot support the block, say why and let the chapter go on.

    Args:
        what: What the reader is told was left out, such as ``"Figure 3"``.

    Yields:
        Nothing. An `InsufficientDataError` ends the block, and a `DataWarning` is not shown.
    """
    with warnings.catch_warnings():
        # The chapters report these in their prose.
        warnings.simplefilter("ignore", DataWarning)
        try:
            yield
        except InsufficientDataError as reason:
            # The reason may quote a user's text, so only a command of ours is set as code.
            why = re.sub(r"&#96;(replication .*?)&#96;", r"<code>\1</code>", literal(reason))
            _note(f"**Left out: {what}**, because {why}.")


def terms(market: Market, *also_read: Any) -> None:
    """Show the data and assumptions behind a chapter, with the notices from reading them.

    Args:
        market: The chapter's index, rates and assumptions.
        *also_read: Whatever else came from a user's files: quotes, swaptions, licensed series or
            other indices. None is passed over.
    """
    index = market.index
    income = f"{market.income_yield:.2%} a year" if market.income_yield else "none left out"
    _note(
        f"**Data for this run.** {literal(index.name)}, {FREQUENCY_NAME[index.frequency]}, "
        f"{index.start} to {index.end}. Rates: {literal(market.rates.name)}. Income: {income}. "
        f"Risk premium: {market.risk_premium:.2%}."
        + " The synthesis takes its commercial prior."
        * (market.sector == "commercial"),
        *map(literal, dict.fromkeys(n for read in (market, *also_read) for n in notices_of(read))),
    )


def claims(rows: pd.DataFrame, *chosen: str, caption: str = "") -> None:
    """Show some claims, folded away behind a line that counts their verdicts.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
        *chosen: Which to show, each by its ``where`` or by its claim's id within the paper.
            By default, all of them.
        caption: Markdown, in place of the usual one.

    Raises:
        InputError: If the rows have no such claim or place.
    """
    _show(_folded_claims(claims_html(rows, chosen, caption)))


def findings(rows: pd.DataFrame, main_only: bool = True) -> None:
    """Show the findings behind some claims, and what became of each.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
        main_only: Whether to show only each paper's main findings.
    """
    _show(findings_html(rows, main_only))


def exhibits(rows: pd.DataFrame) -> None:
    """Show a paper's figures and tables with links to ours, and whether its data are at hand.

    Args:
        rows: One paper's :func:`replication.claims.ledger`.
    """
    _show(exhibits_html(rows))
    if said := series_note(rows["paper"].iloc[0]):
        _note(said)


def source(record: Record) -> str:
    """A sentence for a caption: the chart or file behind a result, and whether it is recorded.

    Args:
        record: From :func:`replication.studies.load_record`.

    Returns:
        Markdown.
    """
    return origin(record)


def finding_counts(rows: pd.DataFrame) -> None:
    """Show how many findings have each outcome.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
    """
    _show(counts_html(rows))


def relatives(rows: pd.DataFrame) -> None:
    """Show the evidence from proxies for the licensed series, folded away if it is long.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
    """
    markup, count = relatives_html(rows), int(rows["relative"].notna().sum())
    if count > _MOST_OPEN_ROWS:
        markup = _markup.folded(f"Checked on proxy series: {count} claims", markup)
    _show(markup)


def recorded(record: Record) -> None:
    """Show whether a result was computed in this run or read from the record, and from what.

    Args:
        record: From :func:`replication.studies.load_record`.
    """
    _note(*record_note(record))


def tally(rows: pd.DataFrame) -> str:
    """A sentence that counts the verdicts.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.

    Returns:
        Such as ``Of 3 claims, 2 are reproduced and 1 differs.``
    """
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
    """Show the count of each verdict by paper.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
    """
    _show(scorecard_html(rows))


def ledger(rows: pd.DataFrame) -> None:
    """Show every claim, with filters.

    Args:
        rows: Rows of :func:`replication.claims.ledger`.
    """
    _show(ledger_html(rows))


def paper_map(rows: pd.DataFrame) -> None:
    """Show a paper's equations and exhibits, with their functions and verdicts, folded away.

    Args:
        rows: One paper's :func:`replication.claims.ledger`.
    """
    _show(_markup.folded("Map of the paper: each equation and exhibit", map_html(rows)))


def explorer(history: pd.DataFrame, market: Market) -> None:
    """Show a slider through past forward curves, with what the index then did.

    Args:
        history: From :func:`replication.comparison.forward_history`.
        market: The one that it was computed on.
    """
    _show(explorer_html(history, market.index))


def provenance(runs: dict | None) -> None:
    """Show what a build was made from.

    Args:
        runs: The build's record of each notebook's run, or None outside a build.
    """
    for caption, data in provenance_tables(runs or {}).items():
        title = _markup.plain(caption).partition(".")[0]
        block = table_block(data, caption, ".4g", anchor=f"table-{_markup.slug(title)}")
        _show(_markup.folded(title, block) if title in ("Run times", "Packages") else block)


def _folded_claims(markup: str) -> str:
    found = Counter(re.findall(r'<span class="verdict [^>]*>([^<]+)</span>', markup))
    counts = ", ".join(f"{name} ({found[name]})" for name in VERDICTS if name in found)
    return _markup.folded(f"Checked against the paper: {counts}", markup)


def _note(*paragraphs: str) -> None:
    _show(_markup.note(*paragraphs))


def _show(markup: str) -> None:
    display({"text/html": with_lab_styles(markup)}, raw=True)
