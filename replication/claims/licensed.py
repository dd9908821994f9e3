"""The series that the papers use and the project may not ship."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from replication._arguments import argument, passed_in
from replication._checks import one_of
from replication._recorded import at_hand
from replication._recorded.charts import charts
from replication.claims._readings import as_series, chart_of, place_of, read_table, reread
from replication.claims._sample import whole_window
from replication.claims._substitutes import is_another_series, label_of
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex, read_index, read_quotes
from replication.market import checked_options
from replication.rates import read_rates, read_swaption_volatilities

_SERIES: dict[str, tuple[Callable[..., Any], str]] = {
    "npi": (read_index, "NCREIF's appraisal-based index, quarterly, 1984 to 2007"),
    "tbi": (read_index, "MIT's transaction-based twin of it, quarterly, 1984 to 2007"),
    "ipd": (read_index, "The IPD UK All Property annual total return index, 1946 to 2009"),
    "ipf_forecasts": (
        partial(read_quotes, kind="swap"),
        "Consensus forecasts of its return in 2003 to 2008: date, years ahead and return",
    ),
    "eurex": (read_quotes, "Weekly Eurex futures prices on it, February 2009 to January 2010"),
    "halifax": (read_index, "The Halifax house price index, monthly, 1983 to March 2009"),
    "halifax_quotes": (read_quotes, "Daily forwards on it, February 2007 to August 2008"),
    "uk_rates": (read_rates, "Sterling LIBOR and swap rates, 1990 to 2008"),
    "rpx": (read_index, "The RPX 25-city composite, 28-day, March 2000 to September 2008"),
    "dutch": (read_index, "The NVM and CBS Dutch house price index, monthly, 1973 to March 2011"),
    "euro_swaptions": (read_swaption_volatilities, "Euro swaption volatilities, 31 March 2011"),
    "euro_rates": (read_rates, "The euro swap curve of that day, and short rates since 1975"),
    "us_swaptions": (read_swaption_volatilities, "Dollar swaption volatilities, 31 March 2011"),
    "us_rates": (read_rates, "The dollar swap curve of that day"),
}
LICENSED_SERIES = {name: description for name, (_, description) in _SERIES.items()}
_REREADINGS = 30


def reader_of(name: str) -> Callable[..., Any]:
    return _SERIES[name][0]


def _substitute_option(name: str, value: bool) -> str:
    option = f"{name}.substitute={str(value).lower()}"
    return argument(f'"substitute": {value}', flag=f"--licensed {option}")


class Licensed:
    """The licensed series that a user has supplied, read at once so that a bad file is named.

    Args:
        sources: For each name in `LICENSED_SERIES`, a file, or a mapping with the ``source`` and
            its reader's options, such as ``{"source": "ipd.xlsx", "column": "All Property"}``.
            With ``"substitute": True`` the file is another series in that one's place. It then
            earns no verdict, and what it gives is shown as a relative's evidence. A series that
            is known to be open, such as Nationwide's for Halifax, is a substitute unless the
            option is False.

    Raises:
        InputError: If a name is unknown, or its file cannot be read with those options.
    """

    def __init__(self, sources: Mapping[str, Any] | None = None) -> None:
        self._read: dict[str, Any] = {}
        self._substitutes: dict[str, Any] = {}
        self._labels: dict[str, str] = {}
        # For the series that came from charts: each one's chart, and each chart's numbers.
        self._charts: dict[str, str] = {}
        self._tables: dict[str, pd.DataFrame] = {}
        self._others: list[Licensed] | None = None
        for name, given in (sources or {}).items():
            one_of("each licensed series", name, _SERIES)
            options = dict(given) if isinstance(given, Mapping) else {"source": given}
            if "source" not in options:
                raise InputError(f"the licensed series {name} needs a 'source': the file's path")
            reader, source = reader_of(name), options.pop("source")
            substitute = options.pop("substitute", None)
            try:
                one_of("substitute", substitute, (True, False, None))
                with passed_in("licensed", name):
                    read = reader(source, **checked_options(reader, "its options", options))
            except InputError as error:
                raise InputError(f"the licensed series {name}: {error}") from None
            self._labels[name] = label_of(source, read)
            if substitute is None:
                substitute = is_another_series(name, source, read)
            (self._substitutes if substitute else self._read)[name] = read

    @property
    def notices(self) -> list[str]:
        """What the readers left out or changed on the way in."""
        # Swaption volatilities are a plain table, which carries its notices in `attrs`.
        each = (
            (name, read.attrs["notices"] if isinstance(read, pd.DataFrame) else read.notices)
            for name, read in (self._read | self._substitutes).items()
            if name not in self._charts
        )
        standing = [
            f"{name}: {label} is a substitute for the paper's series, so it earns no verdict; "
            f"if it is the series itself, say so with {_substitute_option(name, False)}."
            if name in self._substitutes
            else f"{name}: {label} is taken on trust to be the paper's own series; if it is "
            f"another in its place, say so with {_substitute_option(name, True)}."
            for name, label in self._labels.items()
        ]
        return [f"{name}: {notice}" for name, notices in each for notice in notices] + standing

    def with_charts(self, names: Iterable[str] | None = None) -> Licensed:
        """These series, and whichever others a reading of the papers' charts can give.

        :func:`papers_in` puts the readings at hand.

        Args:
            names: The series to look for, or the keys of charts. By default, every one.

        Returns:
            A copy with those that were found. A user's own series is never replaced.
        """
        joined = copy.copy(self)
        joined._charts, joined._tables = dict(self._charts), dict(self._tables)
        for name in (*_SERIES, *charts()) if names is None else names:
            if name not in self and (chart := chart_of(name)) and (path := at_hand(chart)):
                joined._charts[name], joined._tables[chart] = chart, read_table(chart, path)
        return joined._on(joined._tables, others=None)

    def _on(self, tables: dict[str, pd.DataFrame], others: list[Licensed] | None) -> Licensed:
        made = copy.copy(self)
        made._tables, made._others = tables, others
        made._read = self._read | {n: as_series(n, tables[c]) for n, c in self._charts.items()}
        return made

    def _rereadings(self) -> list[Licensed]:
        """The same series with their charts' points moved within their errors, if they have any."""
        if self._others is None:
            generator = np.random.default_rng(0)
            self._others = [
                self._on({c: reread(c, table, generator) for c, table in self._tables.items()}, [])
                for _ in range(_REREADINGS if self._tables else 0)
            ]
        return self._others

    def _is_users(self, name: str) -> bool:
        return name in self._read and name not in self._charts

    def substitute(self, name: str) -> Any:
        """What was supplied in place of one of the papers' series.

        Args:
            name: A name from `LICENSED_SERIES`.

        Returns:
            The index, quotes, rates or volatilities, or None if there is no substitute.
        """
        return self._substitutes.get(name)

    def label(self, name: str) -> str:
        """What to call a series' source in a caption.

        Args:
            name: A series that was supplied, or found by :meth:`with_charts`.

        Returns:
            The file's name without its folder, or the figure and its paper.
        """
        return place_of(self._charts[name]) if name in self._charts else self._labels[name]

    def __contains__(self, name: str) -> bool:
        return name in self._read

    def __getitem__(self, name: str) -> Any:
        if name not in self._read:
            if chart := chart_of(name):
                raise InsufficientDataError(
                    f"the series in {place_of(chart)} is licensed; "
                    "`replication build --papers DIR` reads it from the PDF"
                )
            raise InsufficientDataError(f"supply the licensed series {name}")
        return self._read[name]

    def get(self, name: str, stand_in: Any = None) -> Any:
        """A series, if it is at hand.

        Args:
            name: A name from `LICENSED_SERIES`.
            stand_in: What to return if it is not.

        Returns:
            The index, quotes, rates or volatilities, or else `stand_in`.
        """
        return self._read.get(name, stand_in)

    def window(self, name: str, frequency: str, start: str, end: str) -> PriceIndex:
        """An index over a paper's sample. A shorter series cannot grade the paper's figure.

        Args:
            name: A name from `LICENSED_SERIES`.
            frequency: ``"M"``, ``"Q"`` or ``"A"``.
            start: The first period, such as ``"1946"`` or ``"1983Q1"``.
            end: The last.

        Returns:
            The index over those periods.

        Raises:
            InsufficientDataError: If the series is not at hand, or does not cover them all.
        """
        return whole_window(self[name], name, frequency, start, end)
