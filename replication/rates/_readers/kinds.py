"""Tell par yields from zero rates, and both from what only looks like them."""

import re

import numpy as np
import pandas as pd

from replication._reading.request import Request
from replication._reading.tables.description import Clue, Description
from replication.errors import InputError
from replication.rates.curve import ZeroCurve

_KIND_WORDS = {
    "zero": re.compile(r"\b(zero|spot|zc|continuous(ly)?)\b"),
    "par": re.compile(r"\b(par|swaps?|constant maturity|cmt|redemption|to maturity)\b"),
}
_YIELD_WORDS = re.compile(r"\b(zero|spot|zc|par|constant maturity)\b")
_OTHER_WORDS = {
    "forward rates": re.compile(
        r"\b(forwards?|fwds?|instantaneous|a terme|a plazo|a termo)\b|termin(zins|satz)"
        r"|termijnrente"
    ),
    "discount factors": re.compile(r"\bdiscount (factors?|function)\b|diskontfaktor"),
}
# A sheet named "spot curve" may hold these too.
_NOT_NOMINAL = {
    "inflation": re.compile(r"\b(implied inflation|inflation (spot|curve)|break ?even)\b"),
    "real": re.compile(
        r"\breal (spot|par|zero|yields?|curve|interest|return bonds?)\b"
        r"|\b(inflation (indexed|linked|protected)|index linked)\b"
    ),
}
_OTHER_CODES = {"forward": "forward rates", "inflation": "rates of inflation"}
_KIND_NAME = {
    "zero": "continuously compounded zero rates",
    "par": "par yields with two coupons a year, and simple interest under six months",
}
_COMPOUNDING = re.compile(r"(semi ?)?annual(ly)? compound|compound(ed|ing) (semi ?)?annual")
# With nothing to tell par from zero, a reading is assumed only if it matters less than this.
_TOLERATED_GAP = 0.0025


def refuse_other_rates(
    coded: str, description: Description, kind: str | None, request: Request
) -> None:
    """Refuse what is not a yield, unless `kind` insists; and point out what is not nominal."""
    name, cause = _OTHER_CODES.get(coded), "by their code"
    # The nearer a clue is to the series, the sooner it decides.
    clues = [
        *description.own,
        *sorted(description.shared, key=lambda c: c.place != "the sheet's name"),
    ]
    for clue in clues if not coded else ():
        other = next((n for n, pattern in _OTHER_WORDS.items() if pattern.search(clue.words)), None)
        is_yield = _YIELD_WORDS.search(clue.words)
        if clue.place == "a note" or (
            clue.place == "the file's name" and "curve" not in clue.words
        ):
            continue
        if other and not name:
            name, cause = other, f"since {clue}"
        if bool(other) != bool(is_yield):
            name = name if other else None
            break
    if not (name or coded) and (found := _not_nominal(clues, description.own)):
        coded, cause = found
        name = _OTHER_CODES.get(coded)
    if name and kind is None:
        raise InputError(
            f"these seem to be {name}, {cause}; give par yields or zero rates, or insist with "
            f"{request.argument('kind', 'par')} or {request.argument('kind', 'zero')}"
        )
    if name or coded in ("real", "spread"):
        name = name or {"real": "real yields", "spread": "spreads between two rates"}[coded]
        request.note(f"These seem to be {name}, {cause}; the models need nominal yields.")


def _not_nominal(clues: list[Clue], own: list[Clue]) -> tuple[str, str] | None:
    """Whether the nearest clue that tells speaks of real yields or of inflation, and which clue."""
    for clue in (clue for clue in clues if clue.place not in ("a note", "the file's name")):
        if "nominal" in clue.words.split():
            break
        for kind, pattern in _NOT_NOMINAL.items():
            if pattern.search(clue.words):
                return kind, f"since {clue}"
        if clue in own and _YIELD_WORDS.search(clue.words):
            break
    return None


def evident_kind(
    yields: pd.DataFrame, coded: str, description: Description, request: Request
) -> str:
    clues = {"their codes": coded, "the headings": description.own_words}
    for place in ("the sheet's name", "the title", "the file's name"):
        clues[place] = " | ".join(clue.words for clue in description.shared if clue.place == place)
    clues["the labels"] = description.all_words
    for place, clue in clues.items():
        named = [kind for kind, pattern in _KIND_WORDS.items() if pattern.search(clue)]
        if len(named) == 1:
            request.note(
                f"Took the rates for {_KIND_NAME[named[0]]}, by {place} "
                f"({request.argument('kind')} overrules)."
            )
            return named[0]
    # Published histories are mostly of market yields; a typed curve is mostly of zero rates.
    kind, other = ("par", "zero") if isinstance(yields.index, pd.PeriodIndex) else ("zero", "par")
    gap = _gap_between_kinds(yields)
    if gap > _TOLERATED_GAP and yields.shape[1] > 1:
        raise InputError(
            "nothing says whether these are par yields or zero rates, and the choice moves the "
            f"curve by up to {100 * gap:.2f} percentage points; give "
            f"{request.argument('kind', 'par')} or {request.argument('kind', 'zero')}"
        )
    is_short = kind == "par" and max(yields.columns) < 0.5
    reading = "money-market rates with simple interest" if is_short else _KIND_NAME[kind]
    request.note(
        f"Nothing says what kind of rates these are; took them for {reading}. "
        f"{request.argument('kind', other)} would move them "
        f"by up to {100 * gap:.2f} percentage points."
    )
    return kind


def continuous(yields: pd.DataFrame, clue: str, request: Request) -> pd.DataFrame:
    """Convert zero rates whose heading or title names another compounding."""
    found = _COMPOUNDING.search(clue)
    if found is None:
        return yields
    per_year, name = (2, "twice") if "semi" in found[0] else (1, "once")
    request.note(f"The file says that the rates compound {name} a year; made them continuous.")
    return per_year * np.log1p(yields / per_year)


def _gap_between_kinds(yields: pd.DataFrame) -> float:
    """How far the two readings' zero rates differ at the tenors up to ten years."""
    gaps = []
    for row in np.unique(np.linspace(0, len(yields) - 1, 40).astype(int)):
        quoted = yields.iloc[row].dropna()
        tenors, rates = list(quoted.index), list(quoted)
        maturities = np.minimum(tenors, 10)
        try:
            from_par = ZeroCurve.from_par_yields(tenors, rates).zero_rate(maturities)
        except InputError:
            continue
        gaps.append(np.abs(from_par - ZeroCurve(tenors, rates).zero_rate(maturities)).max())
    return float(max(gaps, default=1.0))
