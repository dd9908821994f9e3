"""Tell what a SOURCE is, and open it."""

import os
from pathlib import Path

import pandas as pd

from replication.errors import InputError
from replication.indices import fred
from replication.indices._reading.cells import shortened, text
from replication.indices._reading.files import read_sheets
from replication.indices._reading.request import Request
from replication.indices._reading.sheet import Sheet, from_pandas

_NAME_LENGTH = 60


def is_fred(source: object) -> bool:
    return isinstance(source, str) and source.lower().startswith(fred.PREFIX)


def as_path(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the source must be a name or a path, not a {type(source).__name__}")
    name = os.fspath(source)
    if name.lower().startswith(("http://", "https://")):
        raise InputError("it is a web address; download the file, and give its path")
    if not name.strip() or "\0" in name:
        raise InputError("the source is not a file name; give the path of a file")
    return Path(os.path.expanduser(name))


def label(source: object) -> str:
    """What to call `source` in a message."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source) or "''"
    return f"the {type(source).__name__}"


def stem(source: object, default: str) -> str:
    """What to call `source` in a caption, for want of a better name."""
    if is_fred(source):
        return str(source)[len(fred.PREFIX) :].upper()
    return caption(Path(source).stem) if isinstance(source, str | os.PathLike) else default


def caption(name: object) -> str:
    return shortened(text(name), _NAME_LENGTH)


def open_source(source: object, request: Request) -> list[Sheet]:
    """The sheets of a file, a FRED series or a pandas object."""
    if isinstance(source, pd.Series | pd.DataFrame):
        request.refuse("pandas data", sheet=request.sheet)
        if source.ndim == 1:
            request.refuse("a Series", column=request.column)
        return [from_pandas(source)]
    if is_fred(source):
        request.refuse_file_options("a FRED series")
        path, notice = fred.cached(str(source))
        request.note(notice)
        return read_sheets(path, request)
    return read_sheets(as_path(source), request)
