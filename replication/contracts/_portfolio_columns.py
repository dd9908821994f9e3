"""What each column of a portfolio holds, and what is said of those that are left out."""

import re
from collections.abc import Sequence

from replication._reading.cells import words
from replication._reading.tables.records import Records
from replication._reading.tables.table import Column
from replication._reading.values.codes import MonthCode, month_code
from replication._reading.values.numbers import is_missing, is_number
from replication._sources.bundled import FAMILY_WORDS
from replication._text import listed, quoted, text
from replication.contracts._futures import CmeFuture
from replication.errors import InputError

_UNIT = "( in)?( bps?| basis points| %| percent| per cent| pct)?"
_MONEY = "( in)?( gbp| usd| eur)?"
_NOT_PAYMENTS = "(?!.*(reset|fixing|averag|observ|index|compound|valuation|report))"
HEADINGS = {
    "name": "name|id|label|ref(erence)?|deal|(trade|deal|contract) (id|name|ref(erence)?)",
    "contract": "contract|instrument|product",
    "type": "((contract|instrument) )?(kind|type)",
    "expiry": "(expiry|expiration|maturity|(scheduled )?termination|end)( date| month)?"
    "|(contract|delivery) month|expires|matures|final maturity( date)?",
    "strike": "strike( price| level)?|trade price",
    "units": "units|quantity|qty|contracts|lots|size",
    "notional": "notional( amount)?",
    "side": "side|direction|position|buy sell|long short|b s|l s",
    "leg": "pay(er)? rec(eiver?)?|rec(eiver?)? pay(er)?",
    "right": "put call|call put|p c|c p|option type",
    "exercise": "exercise|(exercise |option )?style",
    "multiplier": "(contract )?multiplier|point value|(contract|lot) size",
    "currency": "currency|ccy",
    "traded": "(trade|deal) date|traded( on)?",
    "payment": "payment( date)?|pay date",
    "start": "(start|effective|inception|averag(e|ing) (start|from))( date)?",
    "fixed_rate": f"fixed( rate)?{_UNIT}",
    "spread": f"spread{_UNIT}",
    "current_rate": f"current rate{_UNIT}",
    "resetting": "resetting( notional)?|resets?",
    "payments_per_year": rf"payments (per|a) year|({_NOT_PAYMENTS}(\w+ ){{0,3}}freq(uency)?"
    "|(payment|pay|coupon) (period|interval|tenor|schedule)|periodicity)( in)?( months)?",
}
# Only in a file that holds loans do these headings name terms.
LOAN_HEADINGS = {
    "house": f"(current )?((house|home|property) (value|price|valuation)|house){_MONEY}",
    "loan": f"(current |outstanding )?(loan( balance| amount| value)?|balance){_MONEY}",
    "roll_up": f"(roll ?up( rate)?|(loan |interest )?rate|aer){_UNIT}",
    "age": "((borrower|borrower s|current) )?age( years)?",
    "exits": f"exits?( probabilities| file| table)?{_UNIT}",
    "house_volatility": f"(house|idiosyncratic) vol(atility)?{_UNIT}",
}
_LOAN_NAME = "(loan|policy|account) (id|name|ref(erence)?|number|no)"
_CODE = "((index|contract|futures?|bloomberg|bbg) )?(ticker|symbol)|(contract |futures? )?code|ric"
# The first of these that a row fills in names its index.
_LABELS = (
    "index",
    "underlying",
    "(underlying|reference|property) index|(index|underlying) (name|id|code)|underlier",
    "(city|metro|metro area|metropolitan area|msa|cbsa|region)( name)?",
    "((index|contract|futures?|bloomberg|bbg) )?(ticker|symbol)|ric",
)
REQUIRED = [
    {"contract": f"{HEADINGS['contract']}|{HEADINGS['type']}", "expiry": HEADINGS["expiry"]},
    {name: LOAN_HEADINGS[name] for name in ("house", "loan")},
    {
        "code": "|".join([HEADINGS["contract"], HEADINGS["expiry"], _CODE]),
        **{name: HEADINGS[name] for name in ("strike", "units")},
    },
]
_TERM = re.compile(
    r"\b(day ?count|dcc|dcf|basis|convention|calendar|business day|roll|stub|barriers?|knock\w*"
    r"|trigger|rebate|cap|capped|floor|floored|collar|averag\w*|asian|look ?back|digital|binary"
    r"|lag|delay|amorti[sz]\w*|accret\w*|step ?(up|down)|schedule|participation|leverage|gearing"
    r"|factor|premium|upfront|fees?|margin|coupon|compound\w*|resets?|fixings?|observation"
    r"|freq(uency)?|interpolat\w*|callable|cancell?able|break|early|terminat\w*|extend\w*|quanto"
    r"|fx|float(ing)?|rates?|spread|strike|notional|(initial|base|start|starting) (level|index)"
    r"|settle\w*|pay(ment|off|out)s?|vol(atility)?|deductible|limit|age|joint|sex|gender"
    r"|drawdowns?|(p?re)payments?|protect\w*|(sale|selling) costs?|dilapidation|mortality)\b"
)


def with_loans(records: Records) -> Records:
    for name in ("house", "loan"):
        # A column headed Loan may number the loans, beside one that holds their balances.
        if len(found := records.headed(LOAN_HEADINGS[name])) > 1:
            raise InputError(
                f"{listed(column.name for column in found)} could each be the {name}'s value; "
                "give the others another heading, such as ID"
            )
    names = {} if "name" in records.columns else {"name": _LOAN_NAME}
    return records.naming(LOAN_HEADINGS | names)


def futures_codes(records: Records) -> list[list[MonthCode]]:
    """Each row's codes: any as its expiry, and elsewhere those with one of CME's roots or none."""
    codes: list[list[MonthCode]] = [[] for _ in records.table.rows]
    expiry = records.columns.get("expiry")
    for column in records.headed("|".join([HEADINGS["contract"], _CODE, *_LABELS])) + (
        [expiry] if expiry else []
    ):
        cells = records.table.cells(column)
        found = {cell: month_code(cell) for cell in set(cells)}
        for own, code in zip(codes, map(found.get, cells), strict=True):
            if code and (
                column is expiry or code.root in CmeFuture.cities or not (code.root or expiry)
            ):
                own.append(code)
    return codes


def label_columns(records: Records) -> list[Column]:
    """Those that name each row's index, best first. One of numbers counts rows, or holds levels."""
    found = [
        column
        for pattern in _LABELS
        for column in records.headed(pattern)
        if not all(is_missing(cell) or is_number(cell) for cell in records.table.cells(column))
    ]
    if len(found) > 1:
        records.request.note(
            f"Took each row's index from {quoted(found[0].name)}, and from "
            f"{listed(column.name for column in found[1:])} only where that names none."
        )
    return found


def index_labels(
    records: Records, columns: Sequence[Column], codes: Sequence[Sequence[MonthCode]]
) -> list[str]:
    cells = [records.table.cells(column) for column in columns]
    labels = []
    for at, own in enumerate(codes):
        written = (text(column[at]) for column in cells if not is_missing(column[at]))
        named = (name for name in written if not own or month_code(name) not in own)
        # "Case-Shiller" alone leaves it to the next column to say which.
        names = iter(sorted(named, key=lambda name: set(words(name).split()) <= FAMILY_WORDS))
        labels.append(next(names, "") or next((code.root for code in own if code.root), ""))
    return labels


def check_root(label: str, code: MonthCode, records: Records) -> None:
    """A code's root and a label must not name two indices."""
    if not code.root or label == code.root:
        return
    said = f" {words(label)} "
    named = {
        root
        for root, city in CmeFuture.cities.items()
        if said == f" {root.lower()} " or f" {words(city).removesuffix(' city')} " in said
    }
    if named and code.root in CmeFuture.cities.keys() - named:
        raise InputError(f"its index is {quoted(label)}, but {quoted(''.join(code))} is on another")
    if code.root not in named:
        records.request.note(f"Took the code {quoted(code.root)} to be on {quoted(label)}.")


def note_unused(records: Records, used: Sequence[Column]) -> None:
    """Tell a column that may change the value from one, such as Desk, that cannot."""
    unused = [column for column in records.unused if column not in used]
    known = "|".join(pattern for name, pattern in HEADINGS.items() if name != "name")
    terms = [
        column
        for column in unused
        if (_TERM.search(column.heading) or re.fullmatch(known, column.heading))
        and not all(map(is_missing, records.table.cells(column)))
    ]
    if harmless := [column.name for column in unused if column not in terms]:
        records.request.note(f"Left out the columns {listed(harmless)}.")
    if terms:
        records.request.note(
            f"The value ignores {listed((column.name for column in terms), len(terms))}, which may "
            "be among the contracts' terms: it is that of contracts without them."
        )
