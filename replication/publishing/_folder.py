"""The output folder while a build holds it: locked, with a place to work that always goes."""

import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType

from filelock import FileLock, Timeout

from replication._arguments import argument
from replication.errors import InputError

FOLDERS = ("html", "executed")
# Always the same, because Sphinx reuses its work only for sources that have not moved.
_STAGE = ".staging-site"
_STAGED = {"source", *FOLDERS, *(f"old-{name}" for name in FOLDERS)}


@contextmanager
def held(out: Path) -> Iterator[Path]:
    """An empty folder inside `out`, which no other build may use meanwhile."""
    path = out / ".building.lock"
    lock = FileLock(path, timeout=0)
    with _signals_as_exits():
        try:
            lock.acquire()
            if not path.exists():
                # A build that was just ending took the file away, so this lock guards nothing.
                lock.release()
                lock.acquire()
        except Timeout:
            raise InputError(
                f"another build is writing to {out}; wait for it, "
                f"or choose another {argument('out')}"
            ) from None
        stage = out.resolve() / _STAGE
        try:
            _clear_leftovers(out)
            if stage.exists():
                raise InputError(f"{stage} was not made by this command; move it away")
            stage.mkdir()
            try:
                yield stage
            finally:
                shutil.rmtree(stage, ignore_errors=True)
        finally:
            # Windows refuses while the file is open, and there filelock removes it.
            with suppress(OSError):
                path.unlink()
            lock.release()


def _clear_leftovers(out: Path) -> None:
    """A build that was killed outright leaves its work, and perhaps the last site inside it."""
    for stage in out.glob(".staging-*"):
        if stage.is_symlink() or not stage.is_dir():
            continue
        if {path.name for path in stage.iterdir()} <= _STAGED:
            for name in FOLDERS:
                if (stage / f"old-{name}").exists() and not (out / name).exists():
                    (stage / f"old-{name}").rename(out / name)
            shutil.rmtree(stage)


@contextmanager
def _signals_as_exits() -> Iterator[None]:
    """By default these signals end the process without running any ``finally``."""

    def leave(number: int, frame: FrameType | None) -> None:
        raise SystemExit(128 + number)

    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_charge = threading.current_thread() is threading.main_thread()
    taken = [each for each in known if in_charge and signal.getsignal(each) == signal.SIG_DFL]
    for each in taken:
        signal.signal(each, leave)
    try:
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)
