"""A valuation as one self-contained page, with its charts and every assumption."""

import io
import re
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from os import PathLike
from pathlib import Path

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from replication._text import quoted
from replication._version import __version__
from replication.errors import InputError
from replication.figures._valuation import NAMES, forward_chart, value_chart
from replication.figures.style import SETTINGS
from replication.valuation import Hedge, Valuation
from replication.valuation._wording import Wording

__all__ = ["write_report"]

# A longer list of contracts goes last, so that it does not bury the rest.
_FEW = 20
_REPLAY = (
    "The fall moves the latest level and leaves past fixings alone. The replay adds what would be "
    "paid in the three years to what would be left after them, discounted to today; a contract "
    "that ends sooner sees only the start of the episode."
)
_VALUE_CAPTION = (
    "Dots are values, and pale bars their 90% estimation bands. The dashed line is the one to use."
)
_RANGE_CAPTION = (
    " A line with two ends is the range in which trading buildings offers no better deal."
)
# For a reader who has the page and not the book.
_MODELS = {
    "quotes": "The market's own forward curve.",
    "synthesis": "The index follows market prices with a lag, and those partly revert. It is this "
    "program's own model, and is in no journal.",
    "cash_and_carry": "The index grows at the interest rate less its income, as if it could be "
    "bought and sold at no cost.",
    "geltner_fisher": "The index lags market prices, and the forward allows for its catching up.",
    "lizieri": "A range, from the costs and delays of buying and selling buildings.",
    "syz_vanini": "A range, from trading costs, time on the market and the lack of short sales.",
    "fabozzi": "The index reverts to a long-run trend.",
    "van_bragt": "The index blends an efficient market price with its own past levels.",
}
_FORWARD_CAPTION = (
    "The index and each model's fair forward prices; the thick line is the one to use. A forward "
    "is a price and not a forecast: the shading holds 90% of the outcomes that the model expects."
)


def write_report(found: Valuation, path: str | PathLike[str], hedge: Hedge | None = None) -> Path:
    """Write the page, which has no script and loads nothing. Returns its path."""
    target, page = report_path(path), _page(found, hedge)
    try:
        target.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"cannot write {quoted(path)}: {error.strerror}") from None
    return target


def report_path(path: str | PathLike[str]) -> Path:
    target = Path(path).expanduser()
    # So that a slip of the flags cannot write over a file of data.
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is a web page, so its name must end in .html: {quoted(path)}")
    if not target.parent.is_dir():
        raise InputError(f"there is no folder {quoted(target.parent)} to write the report in")
    return target


def _page(found: Valuation, hedge: Hedge | None) -> str:
    # The joiner keeps a line from breaking between a minus and its currency.
    words = Wording(found, NAMES, "−\N{WORD JOINER}")
    cards = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{_figures(value)}</dd></div>"
        for name, value in words.headlines().items()
    )
    positions = "" if words.is_single else _table(words.positions(), words_to=2)
    caption = _VALUE_CAPTION + (_RANGE_CAPTION if found.totals["upper"].notna().any() else "")
    models = {words.name(model): _MODELS[model] for model in found.totals["model"]}
    sections = {
        "The value to use": f'<dl class="cards">{cards}</dl><p>Valued {escape(words.basis)}.</p>'
        + _list(words.warnings(is_own=True), "warnings"),
        "The hedge": _list(words.hedge(hedge)) if hedge else "",
        "How far to trust it": _list(words.trust()) + _figure(value_chart(found), caption),
        "Risk and stress tests": _table(words.risks())
        + _list(words.replay())
        + f'<p class="small">{_REPLAY}</p>',
        "Each contract": positions if len(found.contracts) <= _FEW else "",
        "The forward curve": _figure(forward_chart(found), _FORWARD_CAPTION),
        "Every model": _table(words.models())
        + _list(words.warnings(is_own=False), "warnings")
        + _list([f"No value from {gap}." for gap in words.gaps()], "small"),
        "What the models assume": _entries(models),
        "Assumptions": _list(found.notices)
        + _entries({_title(name): value for name, value in words.assumptions().items()}),
        "The models' parameters": _entries(words.parameters()),
        "Appendix: each contract": positions if len(found.contracts) > _FEW else "",
    }
    body = "\n".join(
        f"<section><h2>{title}</h2>\n{html}</section>" for title, html in sections.items() if html
    )
    style = (files("replication.publishing") / "_report.css").read_text(encoding="utf-8")
    terms = found.assumptions
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Valuation: {escape(terms["index"])}, {terms["valuation_date"]}</title>
<style>{style}</style></head>
<body><main><header><h1>Valuation at {terms["valuation_date"]}</h1>
<p class="subject">{escape(words.subject)}</p><p class="small">{escape(words.setting)}</p></header>
{body}
<footer class="small">Made by replication {__version__}. Amounts are in the contracts' currency, and
are the holder's: a gain is above zero.</footer></main></body></html>
"""


def _title(name: str) -> str:
    titles = {"start": "Data from", "as_of": "Data to", "spot": "Last published level"}
    titles |= {"publication_lag": "Publication lag, months"}
    return titles.get(name, name.replace("_", " ").capitalize())


def _figures(text: str) -> str:
    return escape(re.sub(r"-(?=\d)", "−", text))


def _list(lines: Iterable[str], style: str = "") -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f'<ul class="{style}">{items}</ul>' if items else ""


def _entries(entries: Mapping[str, str]) -> str:
    rows = "".join(f"<dt>{escape(name)}</dt><dd>{escape(v)}</dd>" for name, v in entries.items())
    return f'<dl class="entries">{rows}</dl>' if rows else ""


def _table(table: pd.DataFrame, words_to: int = 1) -> str:
    """The first `words_to` columns are words, and the rest figures."""

    def row(cells: list[str], tag: str) -> str:
        words = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells[:words_to])
        figures = "".join(f'<{tag} class="n">{_figures(c)}</{tag}>' for c in cells[words_to:])
        return f"<tr>{words}{figures}</tr>\n"

    body = "".join(row(cells, "td") for cells in table.to_numpy().tolist())
    head = row(list(table.columns), "th")
    return f'<div class="wide"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def _figure(figure: Figure, caption: str) -> str:
    drawing = io.StringIO()
    with matplotlib.rc_context(SETTINGS):
        figure.savefig(
            drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    svg = drawing.getvalue().partition("<svg")[2]
    return (
        f'<figure><svg role="img" aria-label="{escape(caption)}"{svg}'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
