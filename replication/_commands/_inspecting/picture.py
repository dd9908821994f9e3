"""Draw what was read, since a picture catches what a rule misses."""

import io
import warnings
from collections.abc import Iterable
from pathlib import Path

import matplotlib
import numpy as np

from replication._commands._inspecting.rates import tenor_name
from replication._text import shortened
from replication.errors import InputError
from replication.figures import Panel, chart
from replication.figures.style import SETTINGS
from replication.indices import PriceIndex, Quotes
from replication.indices.price_index import PERIOD_NAME
from replication.rates import RateHistory

_TITLE_LENGTH = 36
_MOST_TOLD_APART = 5


def save(path: Path, things: Iterable[PriceIndex | RateHistory | Quotes]) -> None:
    """A panel or two for each thing."""
    panels = [panel for thing in things for panel in _panels(thing)]
    picture = io.BytesIO()
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which spoils nothing else.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = chart(*panels, columns=min(2, len(panels)))
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    try:
        path.write_bytes(picture.getvalue())
    except OSError as error:
        raise InputError(f"cannot write the picture to {path}: {error.strerror}") from None


def _panels(thing: PriceIndex | RateHistory | Quotes) -> list[Panel]:
    title = shortened(thing.name, _TITLE_LENGTH)
    if isinstance(thing, RateHistory):
        return _rates(thing, title)
    if isinstance(thing, Quotes):
        return _quotes(thing, title)
    returns = Panel(f"Log return a {PERIOD_NAME[thing.frequency]}", percent="y")
    is_short = len(thing) < 40
    return [
        Panel(title, y="Level (log scale)", log=True).lines(thing.levels, markers=is_short),
        returns.lines(thing.log_returns, markers=is_short).level(0),
    ]


def _rates(rates: RateHistory, title: str) -> list[Panel]:
    yields, label = rates.yields, {"par": "Par yield", "zero": "Zero rate"}[rates.kind]
    last = yields.iloc[-1].dropna()
    curve = Panel(f"The curve of {last.name}" if rates.is_dated else title, "Years", label, "y")
    curve.lines(last, markers=len(last) < 40)
    if not rates.is_dated:
        return [curve]
    # Every month is on the axis, so that a gap shows as one.
    shown = yields.iloc[:, np.unique(np.linspace(0, yields.shape[1] - 1, 3).astype(int))]
    shown = shown.resample("M").last().rename(columns=tenor_name)
    history = Panel(title, y=label, percent="y")
    is_sparse = len(shown) < 40 or 2 * len(yields) < len(shown)
    (history.points if is_sparse else history.lines)(shown)
    return [history, curve] if yields.shape[1] > 1 else [history]


def _quotes(quotes: Quotes, title: str) -> list[Panel]:
    label = {"forward": "Forward price", "swap": "Fixed rate"}.get(quotes.kind, "Spread")
    percent = "" if quotes.kind == "forward" else "y"
    latest = (quotes.on(quotes.dates[-1]) if quotes.dates else quotes).table.set_index("maturity")
    dated = f"The quotes of {quotes.dates[-1]:%Y-%m-%d}" if quotes.dates else "The quotes"
    curve = Panel(dated, "Years to maturity", label, percent).lines(latest["mid"], markers=True)
    if (latest["bid"] < latest["ask"]).any():
        curve.band(latest["bid"], latest["ask"])
    if len(quotes.dates) < 2:
        curve.title = title
        return [curve]
    history = Panel(title, y=label, percent=percent)
    mids = quotes.table.set_index("date")["mid"]
    if quotes.table["maturity"].nunique() <= _MOST_TOLD_APART:
        mids = quotes.table.pivot_table("mid", "date", "maturity").rename(columns=tenor_name)
    return [history.points(mids), curve]
