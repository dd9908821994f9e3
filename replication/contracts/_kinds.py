"""A contract from the name of its kind, as flags and files give it."""

from dataclasses import fields
from typing import Any

from replication._checks import one_of
from replication.contracts._base import Contract
from replication.contracts._futures import CmeFuture, EurexFuture
from replication.contracts._plain import Call, Forward, Put
from replication.contracts._swap import Swap
from replication.errors import InputError

KINDS: dict[str, type[Contract]] = {
    each.kind: each for each in (Forward, Put, Call, Swap, CmeFuture, EurexFuture)
}


def make_contract(kind: str, **terms: Any) -> Contract:
    """Make a contract from the name of its kind.

    Args:
        kind: A key of `KINDS`, such as ``"put"`` or ``"cme-future"``.
        **terms: That class's arguments. One that is None is left out.

    Returns:
        The contract.

    Raises:
        InputError: If there is no expiry, or a term that the kind lacks.
    """
    one_of("the contract", kind, KINDS)
    given = {name: value for name, value in terms.items() if value is not None}
    if "expiry" not in given:
        raise InputError(f"a {kind} needs an expiry")
    known = {each.name for each in fields(KINDS[kind])}
    for name in given:
        if name not in known:
            label = {"payment": "payment date", "resetting": "resetting notional"}.get(name, name)
            raise InputError(f"a {kind} has no {label.replace('_', ' ')}: leave it out")
    return KINDS[kind](**given)
