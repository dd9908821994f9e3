"""The trading window when returns and LIBOR are constant: Exhibits 6 to 9."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication._checks import Array, Numbers, between, one_of, single, unwrap
from replication.errors import InputError
from replication.models.lizieri.assumptions import EFFECTS, Assumptions, checked_effects
from replication.models.lizieri.flows import Contract

_EXHIBIT_5 = Assumptions()


def spread_window(
    years: ArrayLike,
    assumptions: Assumptions = _EXHIBIT_5,
    effects: Sequence[str] = EFFECTS,
    reading: str = "text",
) -> tuple[Numbers, Numbers]:
    """The range of spreads over LIBOR at which a total return swap beats trading property.

    Each limit equates the swap's net present value, (1) or (2), with that of the property deal.
    Checked against closed forms and a root search on the printed sums.

    Args:
        years: The swap's life in whole years, or several lives.
        assumptions: The market and its frictions; by default Exhibit 5's.
        effects: Any of ``"transaction_costs"``, (3) and (4); ``"cash_flow_timing"``, (5) and (6);
            and ``"execution_time"``, (7) and (8). Several go into one set of cash flows.
        reading: ``"text"``, where every quarter's rent is paid; ``"equations"``, where (5) and (6)
            miss the first; or ``"as_printed"``, which also leaves the exponent off the last terms
            of (3) to (6).

    Returns:
        The lowest spread that a seller takes and the highest that a buyer pays, as annual effective
        rates.

    Raises:
        InputError: If `years` are not whole, or the execution time that is counted outlasts the
            swap.

    Example:
        With transaction costs alone, as in Exhibit 6, a one-year buyer would pay about 8%:

        >>> from replication.models.lizieri import spread_window
        >>> seller, buyer = spread_window(1, effects=["transaction_costs"])
        >>> print(f"{seller:.1%} to {buyer:.1%}")
        -7.4% to 7.9%
    """
    return _both_sides(Contract.spread, years, assumptions, effects, reading)


def value_window(
    years: ArrayLike, assumptions: Assumptions = _EXHIBIT_5, effects: Sequence[str] = EFFECTS
) -> tuple[Numbers, Numbers]:
    """The trading window of :func:`spread_window`, as the present value of each spread.

    Args:
        years: The swap's life in whole years, or several lives.
        assumptions: The market and its frictions; by default Exhibit 5's.
        effects: The frictions to count, as in :func:`spread_window`.

    Returns:
        The seller's limit and the buyer's, per unit of notional.
    """

    def value(contract: Contract, side: int) -> Array:
        quarterly = (1 + contract.spread(side)) ** 0.25 - 1
        return quarterly * contract.discounts[:, 1:].sum(axis=1)

    return _both_sides(value, years, assumptions, effects, "text")


def cash_flows(
    years: int,
    assumptions: Assumptions = _EXHIBIT_5,
    effects: Sequence[str] = EFFECTS,
    side: Literal["buyer", "seller"] = "buyer",
    reading: str = "text",
) -> pd.DataFrame:
    """One side's quarterly cash flows on the swap and on property, at the break-even spread.

    Args:
        years: The swap's life in whole years.
        assumptions: The market and its frictions; by default Exhibit 5's.
        effects: The frictions to count, as in :func:`spread_window`.
        side: The ``"buyer"``, who receives the index's return, or the ``"seller"``.
        reading: Which version of the equations, as in :func:`spread_window`.

    Returns:
        A row a quarter, from 0, in the notional's currency, with receipts positive. Columns are
        grouped under ``swap`` and ``property``, with the ``discount`` factor last.
    """
    one_of("side", side, ("buyer", "seller"))
    sign = 1 if side == "buyer" else -1
    contract = _contract(single("years", whole_years(years)), assumptions, effects, reading)
    swap = {name: sign * flow[0] for name, flow in contract.swap_flows().items()}
    quarterly = (1 + sign * contract.fee + contract.spread(sign)[0]) ** 0.25 - 1
    swap["spread and fee"] = np.r_[0, np.full(4 * int(years), -sign * quarterly)]
    direct = {name: flow[0] for name, flow in contract.property_flows(sign).items()}
    table = pd.concat({"swap": pd.DataFrame(swap), "property": pd.DataFrame(direct)}, axis=1)
    # Adding zero turns −0 into 0.
    table = table * assumptions.notional + 0.0
    table["discount", "factor"] = contract.discounts[0]
    return table.rename_axis("quarter")


def net_present_values(
    years: int,
    spread: float,
    assumptions: Assumptions = _EXHIBIT_5,
    effects: Sequence[str] = EFFECTS,
    side: Literal["buyer", "seller"] = "buyer",
    reading: str = "text",
) -> tuple[float, float]:
    """The net present value of the swap at any spread, and of the property deal: (1) to (8).

    The swap's is (1) or (2), and the property's is (3) to (8).

    Args:
        years: The swap's life in whole years.
        spread: Over LIBOR, as an annual effective rate that the buyer pays.
        assumptions: The market and its frictions; by default Exhibit 5's.
        effects: The frictions to count, as in :func:`spread_window`.
        side: The ``"buyer"``, who receives the index's return, or the ``"seller"``.
        reading: Which version of the equations, as in :func:`spread_window`.

    Returns:
        The swap's value and the property deal's, in the notional's currency.

    Example:
        At the buyer's limit the two are worth the same:

        >>> from replication.models.lizieri import net_present_values, spread_window
        >>> _, highest = spread_window(5)
        >>> [round(value, 2) for value in net_present_values(5, highest)]
        [81.78, 81.78]
    """
    one_of("side", side, ("buyer", "seller"))
    sign = 1 if side == "buyer" else -1
    contract = _contract(single("years", whole_years(years)), assumptions, effects, reading)
    quarterly = (
        1 + sign * contract.fee + between("spread", single("spread", spread), -0.9, 10)
    ) ** 0.25 - 1
    unpriced = contract.swap_value(sign)
    swap = unpriced - sign * quarterly * contract.discounts[:, 1:].sum(axis=1)
    direct = unpriced - contract.advantage(sign)
    return float(assumptions.notional * swap[0]), float(assumptions.notional * direct[0])


def sensitivities(years: int, assumptions: Assumptions = _EXHIBIT_5) -> pd.DataFrame:
    """How the limits of the trading window move when one assumption rises by a third.

    The execution time rises by one quarter, which is a third of its default, and the price fixing
    moves with it.

    Args:
        years: The swap's life in whole years.
        assumptions: Those to start from; by default Exhibit 5's.

    Returns:
        A row an assumption, with the changes in the ``seller``'s and ``buyer``'s spreads, per year.
        Rows are sorted by their larger effect.
    """
    rates = ("acquisition_cost", "selling_cost", "swap_fee", "capital_growth", "income_return")
    changes = {name: {name: getattr(assumptions, name) * 4 / 3} for name in (*rates, "libor")}
    delays = ("execution_months", "price_fixing_months")
    changes["execution_months"] = {name: getattr(assumptions, name) + 3 for name in delays}
    base = np.array(spread_window(single("years", years), assumptions))
    rows = {
        name: spread_window(years, replace(assumptions, **change)) - base
        for name, change in changes.items()
    }
    table = pd.DataFrame(rows, ["seller", "buyer"]).T
    return table.loc[table.abs().max(axis=1).sort_values(ascending=False).index]


def whole_years(years: ArrayLike) -> Array:
    checked = between("years", years, 1, 200)
    if checked.size == 0 or np.any(checked % 1):
        raise InputError("years must be whole numbers, since the index leg settles once a year")
    return checked


def _both_sides(
    measure: Callable[[Contract, int], Array],
    years: ArrayLike,
    assumptions: Assumptions,
    effects: Sequence[str],
    reading: str,
) -> tuple[Numbers, Numbers]:
    def limits(term: float) -> tuple[float, float]:
        contract = _contract(term, assumptions, effects, reading)
        return measure(contract, -1)[0], measure(contract, 1)[0]

    lower, upper = np.vectorize(limits, otypes=[float, float])(whole_years(years))
    return unwrap(lower), unwrap(upper)


def _contract(years: float, given: Assumptions, effects: Sequence[str], reading: str) -> Contract:
    returns, libor = (
        np.full((1, 4 * int(years)), (1 + annual) ** 0.25 - 1)
        for annual in (given.capital_growth + given.income_return, given.libor)
    )
    return Contract(returns, returns, libor, given, checked_effects(effects, EFFECTS), reading)
