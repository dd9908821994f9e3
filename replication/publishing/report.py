"""A valuation as one self-contained page, with its charts and every assumption."""

import hashlib
import io
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files
from os import PathLike
from pathlib import Path

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from replication._recorded.inputs import checksum
from replication._sources import label
from replication._sources.addresses import without_secrets
from replication._text import quoted
from replication._version import __version__
from replication.errors import InputError
from replication.figures._valuation import forward_chart, labels, value_chart
from replication.figures.style import SETTINGS
from replication.indices import source_file
from replication.models import Model
from replication.publishing._tables import html_cells
from replication.valuation import Hedge, Valuation
from replication.valuation._result import QUOTES
from replication.valuation._wording import Wording

__all__ = ["write_report"]

# A longer list of contracts goes last, so that it does not bury the rest.
_FEW = 20
_REPLAY = (
    "An index's last level is most of what is known of its momentum, so the first row is how the "
    "value answers to the next release. The rise and the fall move every level after the valuation "
    "date, and no other. A replay adds what would be paid in three years of the index's past to "
    "what would be left after them, discounted to today."
)
_VALUE_CAPTION = (
    "Dots are values, and pale bars 90% intervals for estimation error. Use the dashed line."
)
_RANGE_CAPTION = (
    " A line with two ends is the range in which trading buildings offers no better deal."
)
_FORWARD_CAPTION = (
    "The index and each model's fair forward prices; the thick line is the one to use. A forward "
    "is a price and not a forecast: the shading holds 90% of the outcomes that the model expects."
)


def write_report(
    found: Valuation,
    path: str | PathLike[str],
    hedge: Hedge | None = None,
    *,
    command: Sequence[str] = (),
    inputs: Iterable[str | PathLike[str]] = (),
) -> Path:
    """Write a valuation as one web page, which has no script and loads nothing.

    Args:
        found: What :func:`~replication.valuation.price` returned.
        path: Where to write it. The name must end in ``.html``.
        hedge: What :func:`~replication.valuation.hedge` returned, to show with it.
        command: The words of the command that made it, to show with it.
        inputs: The sources that it was made from, whose files' checksums are shown.

    Returns:
        The file's path.

    Raises:
        InputError: If the name has another ending, or the file cannot be written.
    """
    target, page = report_path(path), _page(found, hedge, _provenance(found, command, inputs))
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


def _provenance(
    found: Valuation, command: Sequence[str], inputs: Iterable[str | PathLike[str]]
) -> dict[str, str]:
    entries = (
        {"Command": shlex.join(_without_address(str(word)) for word in command)} if command else {}
    )
    for source in inputs:
        if path := source_file(source):
            entries[f"SHA-256 of {label(source)}"] = checksum(path)
    for part in (found, *found.parts.values()):
        rows = "".join(f"{period},{level!r}\n" for period, level in part.index.levels.items())
        entries[f"SHA-256 of the levels used of {part.index.name}"] = hashlib.sha256(
            rows.encode()
        ).hexdigest()
    return entries


def _without_address(word: str) -> str:
    """An address may hold a key."""
    return without_secrets(word) if "://" in word else word


def _page(found: Valuation, hedge: Hedge | None, provenance: Mapping[str, str]) -> str:
    # The joiner keeps a line from breaking between a minus and its currency.
    words = Wording(found, labels(found), "−\N{WORD JOINER}")
    cards = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(_signed(value))}</dd></div>"
        for name, value in words.headlines().items()
    )
    by_index = [] if found.are_alternatives else list(found.parts.values())
    positions = "" if words.is_single else _table(words.positions(), words_to=3 if by_index else 2)
    schedule = _table(words.schedule(), words_to=6)
    is_brief = len(found.schedule) <= _FEW
    curves = "".join(
        _figure(forward_chart(part), f"{part.index.name}. " * bool(by_index) + _FORWARD_CAPTION)
        for part in by_index or [found]
    )
    caption = _VALUE_CAPTION + (_RANGE_CAPTION if found.totals["upper"].notna().any() else "")
    models = (
        {words.name(QUOTES): "The market's own forward curve."}
        if found.assumptions["quotes"]
        else {}
    )
    models |= {model.label: _summary(model) for model in found.models.values()}
    sections = {
        "The value to use": f'<dl class="cards">{cards}</dl><p>Valued {escape(words.basis)}.</p>'
        + _list(words.warnings(is_own=True), "warnings"),
        "The hedge": _list(words.hedge(hedge)) if hedge else "",
        "How far to trust it": _list(words.trust())
        + ("" if found.are_alternatives else _figure(value_chart(found), caption)),
        "Risk and stress tests": _table(words.risks())
        + _list(words.replay())
        + f'<p class="small">{_REPLAY}</p>' * (not found.are_alternatives),
        "Each index": _table(words.indices()),
        "Each contract": positions if len(found.contracts) <= _FEW else "",
        "Schedule": schedule if is_brief else "",
        "The forward curve": curves,
        "Every model": _table(words.models())
        + _list(words.warnings(is_own=False), "warnings")
        + _list([f"No value from {gap}." for gap in words.gaps()], "small"),
        "What the models assume": _entries(models),
        "Assumptions": _list(found.notices)
        + _entries({_title(name): value for name, value in words.assumptions().items()}),
        "The models' parameters": _entries(words.parameters()),
        "Appendix: each contract": positions if len(found.contracts) > _FEW else "",
        "Appendix: schedule": "" if is_brief else schedule,
        "How it was made": _entries(provenance),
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
<p class="subject">{escape(words.subject)}</p><p class="small">{escape(words.setting)}.
Currency: {escape(words.assumptions()["currency"])}.</p></header>
{body}
<footer class="small">Made by replication {__version__}. Amounts are the holder's: a gain is above
zero.</footer></main></body></html>
"""


def _title(name: str) -> str:
    titles = {"start": "Data from", "as_of": "Data to", "spot": "Last published level"}
    titles |= {"publication_lag": "Publication lag, months"}
    return titles.get(name, name.replace("_", " ").capitalize())


def _signed(text: str) -> str:
    return re.sub(r"-(?=\d)", "−", text)


def _list(lines: Iterable[str], style: str = "") -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f'<ul class="{style}">{items}</ul>' if items else ""


def _entries(entries: Mapping[str, str]) -> str:
    rows = "".join(f"<dt>{escape(name)}</dt><dd>{escape(v)}</dd>" for name, v in entries.items())
    return f'<dl class="entries">{rows}</dl>' if rows else ""


def _table(table: pd.DataFrame, words_to: int = 1) -> str:
    """The first `words_to` columns are words, and the rest figures."""
    prose = [at < words_to for at in range(table.shape[1])]
    cells = table.assign(**{name: table[name].map(_signed) for name in table.columns[words_to:]})
    return html_cells(cells, False, prose) if len(table) else ""


def _summary(model: type[Model]) -> str:
    """For a reader who has the page and not the book: the start of the class's own docstring."""
    own = vars(model).get("__doc__") or ""
    # A dataclass with none gets its signature.
    is_written = own.strip() and not own.startswith(f"{model.__name__}(")
    return (
        " ".join(own.strip().split("\n\n")[0].split()) if is_written else "It has no description."
    )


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
