"""Unpack zip, gzip, bzip2 and xz, to no more than a plain file may hold."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator

from replication._reading import sheet
from replication._reading.sheet import check_unpacked, damaged, too_large
from replication._text import listed
from replication.errors import InputError

_STREAMS: dict[bytes, tuple[str, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY&SY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
_MOST_MEMBERS = 200


def decompressed(content: bytes) -> bytes:
    """The content itself, if it is not compressed."""
    for signature, (name, opener) in _STREAMS.items():
        if re.match(signature, content):
            try:
                with opener(io.BytesIO(content)) as stream:
                    # In pieces, since one read would set aside the whole limit.
                    pieces, size = [], 0
                    while piece := stream.read(1 << 22):
                        pieces.append(piece)
                        if (size := size + len(piece)) > sheet.MAX_BYTES:
                            limit = f"{sheet.MAX_BYTES / 1e6:,.0f} MB"
                            raise too_large(f"over {limit} unpacked", limit)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise damaged(f"{name} file") from None
            return b"".join(pieces)
    return content


def plain_archive(content: bytes) -> zipfile.ZipFile | None:
    """The content as a zip archive of files, unless it is something else, such as a workbook."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise damaged("workbook or zip archive") from None
    names = archive.namelist()
    if any(name.startswith(("word/", "ppt/")) for name in names):
        raise InputError("it is a document or a presentation; download the data as CSV or xlsx")
    return None if any(n == "content.xml" or n.startswith("xl/") for n in names) else archive


def member_names(archive: zipfile.ZipFile) -> list[str]:
    """The files, less folders and what an operating system leaves behind."""
    names = [n for n in archive.namelist() if not re.search(r"/$|(^|/)(\.[^./]|__MACOSX)", n)]
    if not names:
        raise InputError("it is an empty zip archive; download it again")
    return names


def unpacked(
    archive: zipfile.ZipFile, names: list[str], option: str
) -> Iterator[tuple[str, bytes]]:
    if len(names) > _MOST_MEMBERS:
        raise InputError(f"it is a zip archive of {listed(names, 5)}; choose one with {option}")
    # The library stops at the size that a member declares.
    check_unpacked(sum(archive.getinfo(name).file_size for name in names), is_workbook=False)
    for name in names:
        if archive.getinfo(name).flag_bits & 1:
            raise InputError("the zip archive has a password; unpack it first")
        try:
            with archive.open(name) as member:
                content = member.read(archive.getinfo(name).file_size)
        except NotImplementedError:
            raise InputError(
                "the zip archive is packed in an unusual way; unpack it first"
            ) from None
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError):
            raise damaged("zip archive") from None
        yield name, content
