"""A file at an https address."""

import io
import json
import re
import zipfile
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from replication._sources import addresses
from replication._sources.remote import PassingError, Remote, entry_name
from replication.errors import InputError

_MAX_BYTES = 250_000_000
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
# Workbooks, gzip, Parquet and Stata. The reader judges what is in them.
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"<stata_dta>")
_TWO_NUMBERS = re.compile(rb"\d[^\d\r\n,;|\t ]*[,;|\t ][^\d\r\n]{0,200}\d")


def remote(source: str) -> Remote:
    address = addresses.parse(source)
    parts = urlsplit(address.url)
    if parts.scheme != "https" and parts.hostname not in _THIS_MACHINE:
        raise InputError(
            "over http the data could be altered on the way; write https://, or download the "
            "file and give its path"
        )
    name = PurePosixPath(addresses.file_name(source))
    # A new password leads to the same file; another user may be given another.
    user = address.login[0] if address.login else ""
    return Remote(
        service="https",
        entry=entry_name(name.stem or "file", f"{user}@{address.url}"),
        name=address.shown,
        fetch_as=address.shown,
        publisher=urlsplit(address.shown).netloc,
        locate=lambda: address,
        accept=_accept,
        if_missing="the address",
        max_bytes=_MAX_BYTES,
        suffix=name.suffix.lower(),
        is_service=False,
    )


def _accept(reply: bytes) -> bytes:
    """Refuse what servers send in place of a file. It is not quoted: it may repeat a key."""
    if reply.startswith(b"PK\x03\x04") and not zipfile.is_zipfile(io.BytesIO(reply)):
        raise PassingError("the reply was cut short")
    if reply.startswith(_BINARY):
        return reply
    # Without its zero bytes, UTF-16 looks enough like ASCII for this.
    body = reply.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if re.match(rb"<[!?A-Za-z]", body) and re.search(rb"(?i)</\w|<!doctype|<html", body):
        raise InputError(
            "the reply is a web page or XML, not a data file; give the address of the page's "
            "download link"
        )
    if body.startswith((b"{", b"[")) and _is_json_error(body):
        raise InputError("the reply is an error message in JSON, not data")
    is_table = body.startswith((b"{", b"[")) or re.search(rb"[\r\n]", body.rstrip())
    if not is_table or not _TWO_NUMBERS.search(body):
        raise InputError("the reply holds no table of numbers")
    return reply


def _is_json_error(body: bytes) -> bool:
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        return False
    return isinstance(document, dict) and any(
        name.lower().startswith("error") and value for name, value in document.items()
    )
