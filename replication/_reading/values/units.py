"""Tell per cent from fractions and basis points."""

import re
from collections.abc import Sequence

import numpy as np

from replication._reading.request import Request
from replication._reading.values.numbers import Values
from replication.errors import InputError

SCALE = {"percent": 100, "fraction": 1, "bp": 10_000}
UNIT_NAME = {"percent": "per cent", "fraction": "fractions", "bp": "basis points"}


def unit_named_in(heading: str) -> str | None:
    if re.search(r"\b(bps?|basis points?)\b", heading):
        return "bp"
    return (
        "percent"
        if re.search(
            r"%|百分|\b(per ?cent(age|o)?|pct|pro[csz]ent|p[eo]rcentual(e|i|es)?|porcentaje"
            r"|pourcentage|yuzde|pcpa)\b",
            heading,
        )
        else None
    )


def divisor(
    what: str,
    values: Values,
    unit: str | None,
    heading: str,
    by_size: str | None,
    request: Request,
    choices: Sequence[str] = tuple(SCALE),
) -> int:
    """What makes decimals of `values`: by their signs, else `unit`, their heading or their size.

    Args:
        what: What the numbers are, for messages.
        by_size: The unit that the size of the numbers shows, if it leaves no doubt.
        choices: The units that the caller would accept.
    """
    largest = values.numbers[np.nanargmax(np.abs(values.numbers))]
    signed, named, is_text = values.unit, unit_named_in(heading), values.is_text
    if signed and unit and signed != unit:
        raise InputError(
            f"the cells say that the {what} are in {UNIT_NAME[signed]}; "
            f"leave out {request.argument('unit', unit)}"
        )
    if values.shown_as_percent:
        # Whoever sees 2.9% and says "percent" means the same.
        unit = "fraction"
    if named == "percent" and (by_size == "fraction" or not (is_text or by_size)):
        # Small numbers under a per cent heading may have been formatted rather than scaled.
        named = by_size = None if is_text else by_size
    unit = signed or unit or named or by_size
    if unit is None:
        # Of a rate, 100% a year is too much; offer only the units that would then be accepted.
        fitting = [u for u in choices if abs(largest) < SCALE[u] * (1 if "bp" in choices else 5)]
        readings = " or ".join(f"{100 * largest / SCALE[u]:g}%" for u in fitting)
        remedies = " or ".join(request.argument("unit", u) for u in fitting)
        raise InputError(
            f"cannot tell the unit of the {what}: the largest, {largest:g}, "
            + (f"may be {readings}; give {remedies}" if fitting else "is too large in any unit")
        )
    request.note(
        f"Read the {what} as {UNIT_NAME[unit]}: {largest:g} is {100 * largest / SCALE[unit]:g}%."
    )
    return SCALE[unit]
