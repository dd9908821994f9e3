"""The site's folders: staged beside the last good build, and swapped in only when whole."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import nbformat
import yaml

from replication._arguments import argument
from replication._resources import BOOK_ROOT
from replication.errors import BuildError, InputError
from replication.publishing import _citation, _pdf, _sphinx_cache
from replication.publishing._folder import FOLDERS
from replication.publishing._lab import fold_answers

_JUPYTER_BOOK = "replication.publishing._jupyter_book"
# `_config.yml` copies the same file into a site made by `jupyter-book build`.
_MARKER = BOOK_ROOT / "book" / "_extra" / "made-by-replication.txt"


def claim_folder(out: Path) -> None:
    """Make `out`, and refuse it if a build would replace something that no build made."""
    for folder in (out / name for name in FOLDERS):
        ours = folder.is_dir() and ((folder / _MARKER.name).is_file() or not any(folder.iterdir()))
        if folder.is_symlink() or (folder.exists() and not ours):
            raise InputError(
                f"{folder} was not made by this command, and a build would replace it; "
                f"move it away, or choose another folder with {argument('out')}"
            )
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {out}: {error.strerror}; change {argument('out')}"
        ) from None
    if not os.access(out, os.W_OK):
        raise InputError(f"cannot write to the folder {out}; change {argument('out')}")


def kept_notebook(out: Path, path: Path) -> nbformat.NotebookNode | None:
    """A notebook as the last build ran it, if it is there and whole."""
    try:
        notebook = nbformat.read(out / "executed" / path.name, 4)
    except (OSError, ValueError):
        return None
    return notebook if "replication" in notebook.metadata else None


def render(
    stage: Path,
    notebooks: Mapping[Path, nbformat.NotebookNode],
    last_build: Path | None,
    software: str,
    older: Sequence[Path],
    pdf: bool,
) -> None:
    """Leave ``html`` and ``executed`` in `stage`. Every Sphinx warning is an error."""
    source = stage / "source"
    _write_sources(source, older, pdf)
    for path, notebook in notebooks.items():
        fold_answers(notebook)
        for target in (source / path.relative_to(BOOK_ROOT), stage / "executed" / path.name):
            target.parent.mkdir(exist_ok=True)
            nbformat.write(notebook, target)
    shutil.copy(_MARKER, stage / "executed")
    cache = Path("executed", _sphinx_cache.NAME)
    restored = last_build and _sphinx_cache.restore(last_build / cache, source, software)
    problems = _jupyter_book(source)
    if restored and problems and "WARNING" not in problems:
        # A crash, and no fault in a page: what was carried over may be damaged.
        shutil.rmtree(source / "_build")
        problems = _jupyter_book(source)
    if problems:
        raise BuildError(f"jupyter-book could not build the site:\n{problems[-3000:]}")
    _sphinx_cache.save(stage / cache, source, software)
    (source / "_build" / "html").rename(stage / "html")


def _write_sources(source: Path, older: Sequence[Path], pdf: bool) -> None:
    hidden = shutil.ignore_patterns(".*")
    shutil.copytree(BOOK_ROOT / "book", source / "book", ignore=hidden, copy_function=shutil.copy)
    for name in ("_toc.yml", _citation.NAME):
        shutil.copy(BOOK_ROOT / name, source)
    (source / "data").mkdir()
    shutil.copy(BOOK_ROOT / "data" / "README.md", source / "data")
    config = yaml.safe_load((BOOK_ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"] = {"execute_notebooks": "off"}
    pages = [path.relative_to(BOOK_ROOT).with_suffix("").as_posix() for path in older]
    own = {"replication_older_pages": pages, "replication_pdf": _pdf.NAME * pdf}
    settings = config["sphinx"]["config"]
    settings |= {name: value for name, value in own.items() if name in settings}
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def _jupyter_book(source: Path) -> str:
    """What went wrong, or nothing."""
    # -P keeps a `replication.py` in the working folder from being imported as this package.
    command = [sys.executable, "-P", "-X", "utf8", "-m", _JUPYTER_BOOK, "build"]
    flags = [str(source), "--warningiserror", "--keep-going", "--quiet"]
    done = subprocess.run(
        [*command, *flags], capture_output=True, encoding="utf-8", errors="replace"
    )
    if not done.returncode:
        return ""
    problems = re.sub(r"\x1b\[[\d;]*m", "", done.stderr).replace(f"{source}{os.sep}", "")
    return problems.strip() or f"it stopped with status {done.returncode}"


def swap_in(stage: Path, out: Path) -> None:
    """Replace both folders, or if that is interrupted, neither."""
    claim_folder(out)
    moves = [(out / name, stage / f"old-{name}") for name in FOLDERS if (out / name).exists()]
    moves += [(stage / name, out / name) for name in FOLDERS]
    try:
        for origin, target in moves:
            origin.rename(target)
    except BaseException:
        for origin, target in reversed(moves):
            if target.exists() and not origin.exists():
                target.rename(origin)
        raise
