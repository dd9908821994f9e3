"""The whole book from its notebooks."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
from joblib import cpu_count

from replication._checks import one_of, whole_number
from replication._resources import BOOK_ROOT
from replication.publishing import _parameters, _site
from replication.publishing._execution import execute
from replication.publishing._inputs import check_inputs

_PROVENANCE = "provenance"
# The slowest go first, so that the cores finish together.
_FIRST = ("backtest", "comparison", "van_bragt")


def build(
    out: str | os.PathLike[str] = "_build",
    parameters: Mapping[str, Any] | None = None,
    only: str | Sequence[str] = (),
    jobs: int | None = None,
    report: Callable[[str], None] = lambda message: None,
) -> Path:
    """Run the notebooks and build the site. Returns its folder, ``out/html``.

    A build that fails leaves the last good one as it was.

    Args:
        out: Receives ``html`` and ``executed``; nothing else in it is touched.
        parameters: Values for the notebooks' parameter cells. Each goes to every notebook that
            has it, and one that none has is an error.
        only: Notebooks to rerun; the others are kept from the last build in `out`, if it has them.
        jobs: How many notebooks run at once. Defaults to the number of cores.
        report: Called with each line of progress.
    """
    folder, paths = Path(out), _paths()
    only = [Path(name).stem for name in ([only] if isinstance(only, str) else only)]
    annotations = parameter_types(only)
    given = {
        name: _parameters.checked(
            name, os.fspath(v) if isinstance(v, os.PathLike) else v, annotations
        )
        for name, v in (parameters or {}).items()
    }
    workers = cpu_count() if jobs is None else whole_number("jobs", jobs)
    for notice in check_inputs(given):
        report(f"note: {notice}")
    _site.claim_folder(folder)

    pages = [name for name in paths if name != _PROVENANCE]
    others = [name for name in pages if name not in only] if only else []
    kept = {name: _site.kept_notebook(folder, paths[name]) for name in others}
    done = {name: notebook for name, notebook in kept.items() if notebook is not None}
    if len(done) < len(kept):
        report("note: the last build in this folder lacks some chapters, so they are run too.")
    elif only:
        report("note: the other chapters are kept, with the data and parameters that they had.")
    done |= _run_all([name for name in pages if name not in done], given, workers, report)
    runs = {"runs": {name: done[name].metadata["replication"] for name in pages}}
    done[_PROVENANCE] = execute(_PROVENANCE, _read(paths[_PROVENANCE]), runs, report)

    report("Building the site")
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=folder) as stage:
        _site.render(Path(stage).resolve(), {paths[name]: done[name] for name in paths})
        _site.swap_in(Path(stage), folder)
    return folder / "html"


def parameter_types(only: Sequence[str] = ()) -> dict[str, str]:
    """The annotation of every parameter that these notebooks have, or that any has."""
    paths = {name: path for name, path in _paths().items() if name != _PROVENANCE}
    for name in only:
        one_of("the notebook to run", Path(name).stem, paths)
    return {
        parameter: annotation
        for name in only or paths
        for parameter, (annotation, _) in _parameters.declared(
            _read(paths[Path(name).stem])
        ).items()
    }


def _paths() -> dict[str, Path]:
    folders = (BOOK_ROOT / "notebooks", BOOK_ROOT / "book")
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.ipynb"))}


def _read(path: Path) -> nbformat.NotebookNode:
    return nbformat.read(path, 4)


def _run_all(
    names: list[str], parameters: Mapping[str, Any], workers: int, report: Callable[[str], None]
) -> dict[str, nbformat.NotebookNode]:
    paths, done = _paths(), {}
    report(f"Running {len(names)} notebook{'s' * (len(names) > 1)}")
    pool = ThreadPoolExecutor(workers)
    try:
        running = {
            pool.submit(execute, name, _read(paths[name]), parameters, report): name
            for name in sorted(names, key=lambda name: name not in _FIRST)
        }
        for future in as_completed(running):
            name = running[future]
            done[name] = future.result()
            seconds = done[name].metadata["replication"]["seconds"]
            report(f"[{len(done)}/{len(names)}] {name} ({seconds:.0f} s)")
    finally:
        pool.shutdown(cancel_futures=True)
    return done
