"""One index with its interest rates and assumptions: the terms that every model is given."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from inspect import signature
from os import PathLike
from typing import Any

import numpy as np

from replication._arguments import argument, passed_in
from replication._checks import between, one_of
from replication.errors import InputError, InsufficientDataError
from replication.indices import PriceIndex, bundled_names, read_index
from replication.indices.price_index import Date, last_month
from replication.rates import RateHistory, ZeroCurve, read_rates

_FLAT_RATE = 0.035
# The net imputed rent on US housing that van Bragt et al. use.
_INCOME_YIELD = 0.0067
# The property risk premium in Geltner and Fisher's note 20.
_RISK_PREMIUM = 0.03
RATES_FALL_SHORT = "The rates do not reach"


@dataclass(frozen=True, eq=False)
class Market:
    """An index, valued on its last date. Rates compound continuously.

    Attributes:
        index: The history, up to the valuation date and no further.
        rates: Interest rates through time.
        income_yield: The net income that the index leaves out, as a decimal a year: zero for a
            total return index.
        risk_premium: Property's expected return above the riskless rate, as a decimal a year.
        notices: What was assumed, left out or changed on the way in.
        sector: ``"residential"`` or ``"commercial"``, which chooses the synthesis's prior.
        total_return: Whether the index includes reinvested income.

    Raises:
        InputError: If the income yield or the risk premium is outside -0.2 to 0.3.
    """

    index: PriceIndex
    rates: RateHistory
    income_yield: float = _INCOME_YIELD
    risk_premium: float = _RISK_PREMIUM
    notices: tuple[str, ...] = ()
    sector: str = "residential"
    total_return: bool = False

    def __post_init__(self) -> None:
        one_of("sector", self.sector, ("residential", "commercial"))
        for name in ("income_yield", "risk_premium"):
            between(f"{name} (a decimal: 0.03 is 3%)", getattr(self, name), -0.2, 0.3)

    @classmethod
    def load(
        cls,
        source: str | PathLike[str] | PriceIndex = "case-shiller-10",
        read_options: Mapping[str, Any] | None = None,
        *,
        rate: float | None = None,
        rates: str | PathLike[str] | None = None,
        rates_options: Mapping[str, Any] | None = None,
        total_return: bool = False,
        income_yield: float | None = None,
        risk_premium: float | None = None,
        as_of: Date | None = None,
        sector: str = "residential",
    ) -> Market:
        """Read an index and its rates, and note every default that stands in for a choice.

        Args:
            source: Anything that :func:`read_index` takes.
            read_options: Its keyword arguments.
            rate: One flat rate for all dates: a decimal a year, compounded continuously.
            rates: A file or open data for :func:`read_rates`, or ``"treasury"``. A bundled
                index defaults to Treasury yields, and any other to a flat 3.5%.
            rates_options: The keyword arguments of :func:`read_rates`.
            total_return: Whether the index includes reinvested income.
            income_yield: The net income that the index leaves out, as a decimal a year. Defaults
                to 0.0067, or to zero for a total return index.
            risk_premium: Property's expected return above the riskless rate, as a decimal a year.
                Defaults to 0.03.
            as_of: The valuation date; later data are dropped. Defaults to the last with a rate.
            sector: ``"residential"`` or ``"commercial"``, which chooses the synthesis's prior.

        Returns:
            The market on the valuation date. Its ``notices`` say what was assumed.

        Raises:
            InputError: If a source cannot be read, a number is out of range, or options conflict.
            InsufficientDataError: If the index or the rates do not cover the valuation date.

        Example:
            >>> from replication import Market
            >>> market = Market.load("case-shiller-10", rate=0.04, as_of="2006-06")
            >>> str(market.index.end), round(market.curve.discount(5), 4), market.income_yield
            ('2006-06', 0.8187, 0.0067)
        """
        with passed_in("read_options"):
            index = read_index(source, **checked_options(read_index, "read_options", read_options))
        notices = list(index.notices)
        if rate is not None and rates is not None:
            raise InputError(
                f"give one flat rate ({argument('rate')}) "
                f"or a history ({argument('rates')}), not both"
            )
        if rates_options and rates in (None, "treasury"):
            raise InputError(
                f"the options for reading rates need a rates file ({argument('rates', 'FILE')})"
            )
        if rate is not None:
            history = RateHistory.flat(float(between("rate (0.035 is 3.5%)", rate, -0.1, 0.5)))
        elif rates == "treasury" or (rates is None and source in bundled_names()):
            history = RateHistory.treasury()
        elif rates is not None:
            options = checked_options(read_rates, "rates_options", rates_options)
            with passed_in("rates_options"):
                history = read_rates(rates, **options)
        else:
            history = RateHistory.flat(_FLAT_RATE)
            notices.append(
                f"No interest rate was given, so {history.name} is assumed: "
                f"choose one with {argument('rate')}, or a history with "
                f"{argument('rates', 'FILE')} or {argument('rates', 'treasury')}."
            )
        notices += history.notices
        if total_return and income_yield:
            raise InputError(
                f"a total return index leaves out no income: drop {argument('income_yield')}"
            )
        if income_yield is None:
            income_yield = 0.0 if total_return else _INCOME_YIELD
            if not total_return and source not in bundled_names():
                notices.append(
                    f"Read as a price index that leaves out an income of {income_yield:.2%} a "
                    f"year: change this with {argument('income_yield')} "
                    f"or {argument('total_return', True)}."
                )
        if as_of is None and not history.covers(index.end):
            covered = [period for period in index.levels.index[1:] if history.covers(period)]
            as_of = covered[-1] if covered else index.end
            notices.append(f"{RATES_FALL_SHORT} {index.end}, so the index is cut at {as_of}.")
        premium = _RISK_PREMIUM if risk_premium is None else risk_premium
        market = cls(
            index, history, income_yield, premium, tuple(notices), sector, bool(total_return)
        )
        return market if as_of is None else market.as_of(as_of)

    @property
    def curve(self) -> ZeroCurve:
        """The zero curve on the valuation date."""
        return self.rates.curve(self.index.end)

    def as_of(self, date: Date) -> Market:
        """The market as it was known at the end of `date`.

        Args:
            date: The valuation date, such as ``"2006"``, ``"2006Q2"`` or ``"2006-06"``.

        Returns:
            The same market, with the index cut at the last period that has ended by then.

        Raises:
            InputError: If the date cannot be read.
            InsufficientDataError: If the index lacks that period or the one before, or there is
                no interest rate for it.
        """
        self._require_level(date)
        index = self.index.window(end=date)
        self.rates.curve(index.end)
        return replace(self, index=index)

    def level_for_quote(self, date: Date, forward: float, maturity: float) -> float:
        """The latest level on `date`, to serve as the spot of a quote that gives none.

        Args:
            date: The quote's date.
            forward: The quoted forward price, in index points.
            maturity: The forward's maturity, in years.

        Returns:
            The level, in index points.

        Raises:
            InputError: If the forward is so far from that level that it must be on another base.
            InsufficientDataError: If the index does not cover the date.
        """
        self._require_level(date)
        level = float(self.index.window(end=date).levels.iloc[-1])
        if abs(np.log(forward / level)) > 0.35 + 0.12 * maturity:
            raise InputError(
                f"a {maturity:g}-year forward of {forward:g} does not look like a price for an "
                f"index at {level:g}: add a spot column to the quotes, with their own base"
            )
        return level

    def _require_level(self, date: Date) -> None:
        if last_month(date) >= last_month(self.index.end + 1):
            raise InsufficientDataError(
                f"the index ends in {self.index.end}, before {last_month(date)}; "
                "choose an earlier date or a later index"
            )


def checked_options(
    reader: Callable[..., object], name: str, options: Mapping[str, Any] | None
) -> dict[str, Any]:
    """Options for `reader`, refused by name if it does not take one of them."""
    known = list(signature(reader).parameters)[1:]
    for option in options or {}:
        one_of(f"each of {name}", option, known)
    return dict(options or {})
