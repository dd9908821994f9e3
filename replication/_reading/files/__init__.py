"""Open a file as sheets of cells, telling its format by its content."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

from replication._reading.cells import key
from replication._reading.files.archives import decompressed, member_names, plain_archive, unpacked
from replication._reading.files.delimited import read_delimited
from replication._reading.files.encodings import decoded
from replication._reading.files.frames import is_stata, read_parquet, read_stata
from replication._reading.files.json_tables import is_json, read_json
from replication._reading.files.workbooks import read_workbook, sheet_named
from replication._reading.request import Request
from replication._reading.sheet import MAX_BYTES, Sheet, check_size, too_large
from replication._text import quoted, text
from replication.errors import InputError

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    rb"%PDF": "a PDF document; download the data as CSV or as a workbook",
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]": "a 7z, rar or tar archive; unpack it first",
}


def read_sheets(path: Path, request: Request) -> list[Sheet]:
    """The sheet that was asked for, or else every sheet that may hold the data."""
    content = decompressed(_content(path))
    archive = plain_archive(content)
    return _in_archive(archive, request) if archive else _in_file(content, request)


def _in_file(content: bytes, request: Request) -> list[Sheet]:
    if content.startswith(_WORKBOOKS):
        return read_workbook(content, request)
    for signature, description in _OTHER_FORMATS.items():
        if re.match(signature, content):
            raise InputError(f"it is {description}")
    request.refuse("a file that has no sheets", sheet=request.sheet)
    if content.startswith(b"PAR1"):
        return [read_parquet(content)]
    if is_stata(content):
        return [read_stata(content)]
    body, encoding = decoded(content, request)
    sheets = read_json(body) if is_json(body) else [read_delimited(body)]
    return [replace(sheet, encoding=encoding) for sheet in sheets]


def _in_archive(archive: zipfile.ZipFile, request: Request) -> list[Sheet]:
    """Each file of a zip archive is a sheet; `sheet` names a file, or a lone workbook's sheet."""
    names, wanted = member_names(archive), request.sheet
    books = [name for name in names if re.search(r"\.(xls[xmb]?|ods)$", name.lower())]
    if wanted is not None:
        is_inner = len(books) == 1 and (
            names == books or not any(key(wanted) in key(n) for n in names)
        )
        names, wanted = (books, wanted) if is_inner else ([sheet_named(names, request)], None)
    sheets: list[Sheet] = []
    faults = []
    for name, content in unpacked(archive, names, request.argument("sheet")):
        try:
            if plain_archive(content):
                raise InputError("it is a zip archive too; unpack it first")
            found = _in_file(content, replace(request, sheet=wanted))
        except InputError as fault:
            faults.append(f"{quoted(name)} in the zip archive: {fault}")
            continue
        is_named = len(found) > 1 or (len(names) == 1 and found[0].name)
        sheets += found if is_named else [replace(found[0], name=text(name))]
        check_size(0, sum(len(sheet.rows) * sheet.width for sheet in sheets))
    if not sheets:
        raise InputError(faults[0])
    for cause in faults[:3]:
        request.note(f"Left out {cause}.")
    return sheets


def _content(path: Path) -> bytes:
    limit = f"{MAX_BYTES / 1e6:,.0f} MB"
    try:
        if path.is_dir():
            raise InputError("it is a folder; name one file in it")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise too_large(f"{size / 1e6:,.0f} MB", limit)
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            content = file.read(size + 1 if size else MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file; check the path") from None
    except OSError as error:
        raise InputError(f"cannot open it: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise too_large(f"over {limit}", limit)
    return content
