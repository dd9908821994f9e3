"""Read a list of contracts from a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from replication import _sources as sources
from replication._opening import open_source
from replication._reading.cells import words
from replication._reading.request import Request
from replication._reading.tables.records import Records, read_records
from replication._text import counted, listed, quoted, refuse_faults, row_label, text
from replication.contracts import _portfolio_columns as columns
from replication.contracts._base import Contract
from replication.contracts._exits import read_exits
from replication.contracts._mortality import Gompertz
from replication.contracts._portfolio_loans import LoanDefaults
from replication.contracts._portfolio_rows import (
    LEGS,
    SIDES,
    contract_of,
    false_cells,
    named_kind,
    rows,
)
from replication.contracts._portfolio_totals import without_totals
from replication.contracts._swap import Swap
from replication.errors import InputError

MOST_CONTRACTS = 100_000
_ANY_LABEL = {"COLUMN": "VALUE"}


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Contracts, with what their file says of them. Make one with :func:`read_portfolio`.

    Attributes:
        contracts: The contracts, in the file's order.
        places: Where each stands in its file, such as ``row 7``.
        notices: What the reader left out or changed on the way in.
        indices: The index that each row names, as written, or ``""``; empty if no row names one.
        currency: What the file says that they pay in, if it does.
    """

    contracts: tuple[Contract, ...]
    places: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    indices: tuple[str, ...] = ()
    currency: str = ""

    def __iter__(self) -> Iterator[Contract]:
        return iter(self.contracts)

    def __len__(self) -> int:
        return len(self.contracts)


def read_portfolio(
    source: str | PathLike[str] | pd.DataFrame,
    *,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    exits: Sequence[float] | str | PathLike[str] | None = None,
    mortality: Gompertz | None = None,
    house_volatility: float | None = None,
) -> Portfolio:
    """Read a portfolio with a row a contract, under headings named as the contracts' terms are.

    ``contract``, ``expiry`` and ``units`` are needed, and a strike or a swap's rate. A guarantee
    needs only ``house``, ``loan``, ``roll-up``, and ``exits`` or an ``age``. Totals are left out.

    Args:
        source: The path of a file, an https address or a data frame.
        sheet: A workbook's sheet, by name or by its number from 1.
        where: Keeps the rows with these values in these columns.
        day_first: Whether 01/02/2020 is in February, where the column does not tell.
        decimal: ``"point"`` or ``"comma"``, where numbers such as 1,234 do not tell.
        exits: For a loan with none of its own, and no age that `mortality` can serve: the
            probabilities, or a file for :func:`read_exits`.
        mortality: Gives the exits of a loan that has an age.
        house_volatility: For a loan with none of its own, as a decimal a year.

    Returns:
        The contracts, in the order of their rows.

    Raises:
        InputError: If the source or any row cannot be read, naming each such row; or if the rows
            are in several currencies, or number over 100,000.

    Example:
        >>> import pandas as pd
        >>> from replication.contracts import read_portfolio
        >>> frame = pd.DataFrame({
        ...     "contract": ["put", "call"],
        ...     "expiry": ["2024-06", "2024-06"],
        ...     "strike": [300, 360],
        ...     "units": [5000, -5000],
        ... })
        >>> [(type(each).__name__, float(each.units)) for each in read_portfolio(frame)]
        [('Put', 5000.0), ('Call', -5000.0)]
    """
    if mortality is not None and not isinstance(mortality, Gompertz):
        raise InputError(f"mortality must be a law, such as Gompertz(88, 10), not {mortality!r}")
    exits = read_exits(exits) if isinstance(exits, str | PathLike) else exits
    request = Request("portfolio-", sheet, None, where, day_first, decimal)
    with request.reading(sources.label(source)):
        records = _contract_rows(source, request)
        defaults = LoanDefaults(exits, mortality, house_volatility, _folder(source))
        codes, labelling = columns.futures_codes(records), columns.label_columns(records)
        labels, places = columns.index_labels(records, labelling, codes), records.places
        columns.note_unused(records, labelling)
        _check_columns(records)
        refuse_faults(false_cells(records))
        contracts, faults = [], []
        for place, row, own, label in zip(places, rows(records), codes, labels, strict=True):
            try:
                for code in own:
                    columns.check_root(label, code, records)
                contracts.append(contract_of(row, own, defaults, records))
            except InputError as error:
                faults.append(f"{row_label(place, row['name'])}: {error}")
        refuse_faults(faults)
        if new := sum(isinstance(each, Swap) and each.start is None for each in contracts):
            request.note(f"Valued {counted(new, 'swap')} as new, for want of a start.")
    return Portfolio(
        tuple(contracts),
        tuple(places),
        tuple(request.notices),
        indices=tuple(labels) if any(labels) else (),
        currency=next(filter(None, records.texts("currency")), "").upper(),
    )


def _contract_rows(source: object, request: Request) -> Records:
    records = read_records(
        open_source(source, request), columns.HEADINGS, columns.REQUIRED, request
    )
    # Even a subtotal under every contract would leave too many, so no row need be read.
    if len(records.table.rows) <= 2 * MOST_CONTRACTS:
        kinds = {*records.texts("contract"), *records.texts("type")}
        is_loans = "expiry" not in records.columns or not any(kinds)
        has_houses = all(records.headed(each) for each in columns.REQUIRED[1].values())
        if "guarantee" in map(named_kind, kinds) or (is_loans and has_houses):
            records = columns.with_loans(records)
        records = without_totals(records).without_remarks()
    if len(records.table.rows) > MOST_CONTRACTS:
        raise InputError(
            f"it holds {len(records.table.rows):,} rows, and the limit is {MOST_CONTRACTS:,} "
            "contracts: net those with the same terms, split the file, or keep a part with "
            f"{request.argument('where', _ANY_LABEL)}"
        )
    if not records.table.rows:
        raise InputError("there are no contracts under the header")
    return records


def _folder(source: str | PathLike[str] | pd.DataFrame) -> Path | None:
    if isinstance(source, pd.DataFrame):
        return Path()
    return None if sources.is_download(source) else sources.as_path(source).parent


def _check_columns(records: Records) -> None:
    """Refuse what would give a wrong total if it were passed over."""
    currencies = {cell.upper() for cell in records.texts("currency") if cell}
    if len(currencies) > 1:
        raise InputError(
            f"its contracts are in {listed(sorted(currencies))}, which cannot be added: keep one "
            f"currency's rows with {records.request.argument('where', _ANY_LABEL)}"
        )
    if records.columns.keys() & {"side", "leg"}:
        return
    for column in records.table.columns:
        cells = {words(text(cell)) for cell in set(records.table.cells(column))} - {""}
        is_side = cells and cells <= {*SIDES, *LEGS, "pay", "receive"}
        if (is_side or cells == {"b", "s"}) and column not in records.columns.values():
            raise InputError(
                f"the column {quoted(column.name)} seems to say who buys and who sells: head it "
                "'side' if it is your side, or else remove it"
            )
