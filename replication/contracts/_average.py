"""Average-rate options."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

from replication._clock import month_number, month_of, months_per_period
from replication._snapshot import MarketSnapshot
from replication.contracts._cash_flows import CashFlow
from replication.contracts._plain import _Option
from replication.errors import InputError
from replication.indices.price_index import Date, as_period


@dataclass(frozen=True)
class _AverageOption(_Option):
    start: Date | None = None

    conventions: ClassVar = {
        "averages": "the arithmetic mean of every level from the first to the last; simulated, so "
        "with no interval for estimation error"
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start is not None:
            object.__setattr__(self, "start", as_period(self.start))
            if month_number(self.start) > self.fixing.ordinal:
                raise InputError(f"the average must start by {self.fixing}, not in {self.start}")

    def describe(self) -> str:
        first = "now" if self.start is None else month_of(month_number(self.start))
        return (
            f"{self._position(self.kind)} on the mean level from {first} to {self.fixing}, paid "
            f"on {self.settlement:%Y-%m-%d}"
        )

    def flows(self) -> list[CashFlow]:
        if self.start is None:
            raise InputError("an average has cash flows only once it has a start")
        return [flow._replace(averaged_from=month_number(self.start)) for flow in super().flows()]

    def completed(self, market: MarketSnapshot) -> Self:
        step = months_per_period(market.index)
        following = market.published + step * (int(market.today - market.published) // step + 1)
        first = self.start or month_of(min(following, self.fixing.ordinal))
        return replace(super().completed(market), start=first)

    def notices(self, market: MarketSnapshot) -> list[str]:
        new = "No start was given for the average, so it takes every period that is still to end."
        return super().notices(market) + [new] * (self.start is None)


@dataclass(frozen=True)
class AveragePut(_AverageOption):
    """An average-rate put, of which a unit pays what the mean level falls short of the strike.

    Attributes:
        payment: The day on which it pays, if after the end of the period of `expiry`.
        start: The first period of the arithmetic mean, which runs to `expiry`. It may be past.
            Left out, it is the first that ends after the valuation date.

    Raises:
        InputError: If it starts after its expiry.
    """

    kind = "average-put"
    _sign = -1


@dataclass(frozen=True)
class AverageCall(_AverageOption):
    """An average-rate call, of which a unit pays what the mean level exceeds the strike by.

    Attributes:
        payment: The day on which it pays, if after the end of the period of `expiry`.
        start: The first period of the arithmetic mean, which runs to `expiry`. It may be past.
            Left out, it is the first that ends after the valuation date.

    Raises:
        InputError: If it starts after its expiry.
    """

    kind = "average-call"
    _sign = 1
