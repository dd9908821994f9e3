"""A contract from the name of its kind, as flags and files give it."""

from dataclasses import MISSING, fields
from typing import Any

from replication._checks import one_of
from replication.contracts._average import AverageCall, AveragePut
from replication.contracts._base import Contract
from replication.contracts._futures import CmeFuture, EurexFuture
from replication.contracts._guarantee import Guarantee
from replication.contracts._plain import Call, Forward, Put
from replication.contracts._swap import Swap
from replication.errors import InputError

KINDS: dict[str, type[Contract]] = {
    each.kind: each
    for each in (
        Forward,
        Put,
        Call,
        Swap,
        CmeFuture,
        EurexFuture,
        AveragePut,
        AverageCall,
        Guarantee,
    )
}


def make_contract(kind: str, **terms: Any) -> Contract:
    """Make a contract from the name of its kind.

    Args:
        kind: A key of `KINDS`, such as ``"put"`` or ``"cme-future"``.
        **terms: That class's arguments. One that is None is left out.

    Returns:
        The contract.

    Raises:
        InputError: If a term that it needs is missing, or one is given that it lacks.
    """
    one_of("the contract", kind, KINDS)
    given = {name: value for name, value in terms.items() if value is not None}
    known = {each.name: each for each in fields(KINDS[kind]) if each.init and each.name[0] != "_"}
    subject = f"{'an' if kind[0] in 'aiou' else 'a'} {kind}"
    for name in given:
        if name not in known:
            label = {"payment": "payment date", "resetting": "resetting notional"}.get(name, name)
            raise InputError(f"{subject} has no {label.replace('_', ' ')}: leave it out")
    for name, term in known.items():
        if name not in given and term.default is MISSING and term.default_factory is MISSING:
            needed = {"expiry": "an expiry", "exits": "exits, or an age and a law of mortality"}
            raise InputError(f"{subject} needs {needed.get(name, 'a ' + name.replace('_', '-'))}")
    return KINDS[kind](**given)
