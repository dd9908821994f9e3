"""Where the swaps that are valued are not the swaps that are quoted."""

from collections.abc import Sequence

from replication._arguments import argument
from replication._text import counted
from replication.contracts import Contract, Swap
from replication.errors import InputError
from replication.indices import Quotes


def convention_notices(quotes: Quotes, contracts: Sequence[Contract]) -> list[str]:
    """For quoted spreads and swap rates. Raises if a swap's value rests on what "spread" means."""
    if quotes.kind != "spread":
        others = sum(
            isinstance(each, Swap) and (each.resetting or each.payments_per_year != 1)
            for each in contracts
        )
        return [
            "The quotes are for swaps that pay yearly on a fixed notional. A swap that pays more "
            f"often or resets its notional ({counted(others, 'swap')} here) has another fair rate, "
            "and is not worth zero at the quote."
        ] * bool(others)
    if not any(map(_is_swap, contracts)):
        return []
    running = argument("kind", "swap-spread", flag="--quotes-kind")
    if quotes._is_bare_spread:
        raise InputError(
            "it is unclear what the quoted spreads are, and a swap's value depends on it: read "
            f"them with {running} if they are a total return swap's yearly spread over floating, "
            f"or {argument('kind', 'spread', flag='--quotes-kind')} if they are zero-coupon "
            "property spreads"
        )
    return [
        "The quotes are zero-coupon property spreads, so a swap at the same spread is not worth "
        f"zero. If they are swaps' own spreads over floating, read them with {running}."
    ]


def _is_swap(contract: Contract) -> bool:
    return any(flow.rate is not None for flow in contract.flows())
