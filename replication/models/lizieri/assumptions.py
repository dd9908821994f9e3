"""Exhibit 5, and the choices that every calculation takes."""

from collections.abc import Sequence
from dataclasses import dataclass

from replication._checks import between, one_of, positive, single, whole_number
from replication.errors import InputError

EFFECTS = ("transaction_costs", "cash_flow_timing", "execution_time")
READINGS = ("text", "equations", "as_printed")


@dataclass(frozen=True)
class Assumptions:
    """The property market and its frictions. The defaults are Exhibit 5's.

    Attributes:
        notional: Of the swap, and the value of the property, in any currency.
        acquisition_cost: Stamp duty and fees, as a share of value.
        selling_cost: Likewise.
        execution_months: From deciding to trade to completion; whole quarters.
        price_fixing_months: From deciding to trade to agreeing the price; whole quarters.
        swap_fee: Per year, as a share of the notional. As in note 3, it is charged only along with
            transaction costs.
        capital_growth: Per year. With `income_return`, it adds up to the annual total return.
        income_return: Per year. Where rent is paid by the quarter, each payment is a fourth of it.
        libor: An annual effective rate.

    Raises:
        InputError: If a delay is not whole quarters, or the price is fixed after completion.
    """

    notional: float = 1000.0
    acquisition_cost: float = 0.055
    selling_cost: float = 0.02
    execution_months: int = 9
    price_fixing_months: int = 6
    swap_fee: float = 0.0005
    capital_growth: float = 0.04
    income_return: float = 0.063
    libor: float = 0.062

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            single(name, value)
        positive("notional", self.notional)
        for name in ("acquisition_cost", "selling_cost", "swap_fee"):
            between(name, getattr(self, name), 0, 1)
        for name in ("capital_growth", "income_return", "libor"):
            between(f"{name} (a decimal: 0.05 is 5%)", getattr(self, name), -0.49, 2)
        for name in ("execution_months", "price_fixing_months"):
            if whole_number(name, getattr(self, name), 0) % 3:
                raise InputError(f"{name} must be whole quarters, not {getattr(self, name)} months")
        if self.price_fixing_months > self.execution_months:
            raise InputError("price_fixing_months cannot be more than execution_months")


def checked_effects(effects: Sequence[str], known: Sequence[str]) -> set[str]:
    chosen = [effects] if isinstance(effects, str) else effects
    for effect in chosen:
        one_of("each effect", effect, known)
    return set(chosen)
