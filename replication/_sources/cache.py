"""The cache of downloads: nothing enters it unchecked, and nothing leaves it altered."""

import datetime
import hashlib
import json
import os
import tempfile
import time
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import platformdirs

from replication._checks import positive, whole_number
from replication._sources.remote import PassingError, Remote, WrongReplyError
from replication._text import quoted
from replication.errors import DataWarning, InputError

_FOLDER_VARIABLE = "REPLICATION_DATA_DIR"
_FORMAT = 1
_LONGEST_PAUSE = 10.0
_LONGEST_TIMEOUT = 86_400.0


@dataclass(frozen=True)
class Download:
    """A cached file, the day it was downloaded, and a notice of that for whoever reads it."""

    path: Path
    day: datetime.date
    notice: str


def fetch(
    remote: Remote, timeout: float | None = None, attempts: int = 3, pause: float = 1.0
) -> Path:
    """Download afresh, and give the path of the file to be read."""
    # The HTTP and TLS libraries are slow to import, and most reading needs neither.
    from replication._sources import transfer

    timeout = remote.timeout if timeout is None else timeout
    positive("timeout", timeout)
    address = remote.locate()
    for attempt in range(whole_number("attempts", attempts)):
        try:
            reply = transfer.get(remote, address, min(timeout, _LONGEST_TIMEOUT))
            content = remote.accept(reply)
        except PassingError as failure:
            cause = f"{failure} ({attempt + 1} of {attempts} attempts)"
            if attempt + 1 < attempts:
                time.sleep(min(max(pause * 2**attempt, failure.retry_after), _LONGEST_PAUSE))
        except WrongReplyError as line:
            # An error page may repeat the address.
            shown = quoted(address.scrubbed(str(line)))
            shown = "binary data" if "\N{REPLACEMENT CHARACTER}" in shown else shown
            cause = f"the reply is not that series, but has {shown}"
            break
        except InputError as failure:
            cause = str(failure)
            break
        else:
            return _store(remote, content, reply, address.shown)
    kept = " The cached copy is unchanged." if _record_file(remote).exists() else ""
    where = "the address" if "…" in address.shown else address.shown
    raise InputError(
        f"cannot download {remote.fetch_as}: {cause}.{kept} To do it by hand, open {where} in a "
        f"browser, save the file, and give its path in place of {remote.name}"
    )


def cached(remote: Remote) -> Download:
    """The cached file, downloaded first if there is none."""
    if not _record_file(remote).exists():
        if remote.formerly and (older := intact_copy(remote.formerly[0])):
            said = f"{remote.formerly[1]}; {_refresh(remote)} downloads the right series."
            notice = f"The copy of {remote.name} from {older.day} {said}"
            warnings.warn(notice, DataWarning, stacklevel=2)
            return replace(older, notice=notice)
        fetch(remote)
    if download := intact_copy(remote):
        return download
    raise InputError(
        f"the cached copy of {remote.fetch_as} is damaged or was edited; "
        f"run {_refresh(remote)} to replace it"
    )


def intact_copy(remote: Remote) -> Download | None:
    """The cached file, if there is one and it is as it was downloaded."""
    try:
        record = json.loads(_record_file(remote).read_bytes())
        path = _data_file(remote, record["sha256"])
        if _checksum(path.read_bytes()) != record["sha256"]:
            return None
        day = datetime.datetime.fromisoformat(record["retrieved"]).date()
    except (OSError, ValueError, LookupError, TypeError):
        return None
    notice = (
        f"Downloaded from {remote.publisher} on {day}; {_refresh(remote)} brings it up to date."
    )
    return Download(path, day, notice)


def _refresh(remote: Remote) -> str:
    if "…" in remote.fetch_as:
        return "`replication fetch` with the whole address"
    return f"`replication fetch {remote.fetch_as}`"


def _record_file(remote: Remote) -> Path:
    root = os.environ.get(_FOLDER_VARIABLE) or platformdirs.user_data_dir("replication", False)
    folder = Path(root).expanduser().absolute() / remote.service / f"v{_FORMAT}" / remote.entry
    return folder / "record.json"


def _data_file(remote: Remote, checksum: str) -> Path:
    return _record_file(remote).with_name(f"{remote.entry}-{checksum[:12]}{remote.suffix}")


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _store(remote: Remote, content: bytes, reply: bytes, address: str) -> Path:
    checksums = {"sha256": _checksum(content)}
    path = _data_file(remote, checksums["sha256"])
    files = {path: content}
    if reply != content:
        checksums["reply_sha256"] = _checksum(reply)
        files[path.with_name(f"reply-{checksums['reply_sha256'][:12]}{remote.suffix}")] = reply
    record = {
        "format": _FORMAT,
        "series_id": remote.fetch_as,
        "url": address,
        "retrieved": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        **checksums,
    }
    # The record goes last and names its data, so a crash leaves the old pair whole.
    files[_record_file(remote)] = json.dumps(record, indent=2).encode()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for target, written in files.items():
            _write_atomically(target, written)
    except OSError as error:
        raise InputError(
            f"cannot write to {path.parent}: {error.strerror}; "
            f"set {_FOLDER_VARIABLE} to a folder that you can write to"
        ) from None
    return path


def _write_atomically(path: Path, content: bytes) -> None:
    descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)
