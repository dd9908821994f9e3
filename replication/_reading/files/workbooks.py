"""Read xls, xlsx and ods workbooks, after checking what they would unpack to."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from replication._reading.cells import key
from replication._reading.files.frames import as_cell
from replication._reading.files.workbook_xml import (
    PercentCells,
    column_number,
    ods_cells,
    xml_chunks,
)
from replication._reading.request import Request
from replication._reading.sheet import (
    Sheet,
    check_size,
    check_unpacked,
    damaged,
)
from replication._text import listed, quoted, text
from replication.errors import InputError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')


def read_workbook(content: bytes, request: Request) -> list[Sheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive:
            _check_archive(archive)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets, cells = [], 0
        for name in _sheet_names(workbook, request):
            source = workbook.get_sheet_by_name(name)
            last_row, last_column = source.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            check_size(last_row + 1, cells)
            rows = [
                [cell if type(cell) in (str, float) else as_cell(cell) for cell in row]
                for row in source.to_python(skip_empty_area=False)
            ]
            shows = PercentCells(archive, name).holds if archive else None
            others = tuple(text(other) for other in workbook.sheet_names if other != name)
            sheet = Sheet(rows, text(name) or "unnamed")  # type: ignore[arg-type]
            sheets.append(replace(sheet, other_names=others, shows_percent=shows))
    except PasswordError:
        raise InputError("the workbook has a password; save a copy without one") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        raise damaged("workbook") from None
    except BaseException as error:
        # The Rust library panics on some damaged files, and a panic is not an Exception.
        if type(error).__name__ == "PanicException":
            raise damaged("workbook") from None
        raise
    return sheets


def _sheet_names(workbook: CalamineWorkbook, request: Request) -> list[str]:
    described = [s for s in workbook.sheets_metadata if str(s.typ).endswith("WorkSheet")]
    names = [sheet.name for sheet in described]
    if request.sheet is None:
        return [s.name for s in described if str(s.visible).endswith(".Visible")] or names
    return [sheet_named(names, request)]


def sheet_named(names: list[str], request: Request) -> str:
    wanted = key(request.sheet)
    whole = [name for name in names if key(name) == wanted]
    numbered = [name for number, name in enumerate(names, 1) if str(number) == wanted]
    found = whole or numbered or [name for name in names if wanted in key(name)]
    if len(found) != 1:
        raise InputError(
            f"{'several sheets match' if found else 'there is no sheet'} {quoted(request.sheet)}; "
            f"give {request.argument('sheet')} one of {listed(found or names)}"
        )
    return found[0]


def _check_archive(archive: zipfile.ZipFile) -> None:
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    # The library holds a sheet as a full rectangle, so one far cell can exhaust memory.
    for name in archive.namelist():
        if name == "content.xml":
            _check_ods_extent(xml_chunks(archive, name))
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            _check_xlsx_extent(xml_chunks(archive, name))


def _check_xlsx_extent(chunks: Iterator[bytes]) -> None:
    height = width = 0
    for chunk in chunks:
        if references := _FILLED_CELL.findall(chunk):
            columns, rows = map(set, zip(*references, strict=True))
            height = max(height, *map(int, rows))
            for name in columns:
                width = max(width, column_number(name))
            check_size(height, height * width)


def _check_ods_extent(chunks: Iterator[bytes]) -> None:
    widths: dict[bytes, int] = {}
    for table, rows, columns, _ in ods_cells(chunks):
        widths[table] = max(widths.get(table, 0), columns.stop)
        check_size(rows.stop, rows.stop * widths[table])
