"""The whole book from its notebooks."""

import json
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from joblib import cpu_count
from nbformat import NotebookNode

from replication._checks import one_of, whole_number
from replication._resources import BOOK_ROOT
from replication.publishing import _citation, _folder, _parameters, _pdf, _reuse, _site
from replication.publishing._execution import Kernels
from replication.publishing._inputs import check_inputs
from replication.publishing._provenance import RunRecord, commit

_PROVENANCE = "provenance"
# The slowest go first, so that the cores finish together.
_FIRST = ("backtest", "comparison", "van_bragt")

Report = Callable[[str], None]


def build(
    out: str | os.PathLike[str] = "_build",
    parameters: Mapping[str, object] | None = None,
    only: str | Sequence[str] = (),
    jobs: int | None = None,
    report: Report = lambda message: None,
    *,
    pdf: bool = False,
    rerun: bool = False,
    papers: str | os.PathLike[str] | None = None,
) -> Path:
    """Run the notebooks and build the site.

    A build that fails leaves the last good one as it was. A notebook keeps its outputs from that
    one if its code, parameters, files and software are all unchanged.

    Args:
        out: Receives ``html`` and ``executed``; nothing else in it is touched.
        parameters: Values for the notebooks' parameter cells. Each goes to every notebook that
            has it, and one that none has is an error.
        only: Notebooks to rerun; the others are kept from the last build in `out`, if it has them.
        jobs: How many notebooks run at once. Defaults to the number of cores.
        report: Called with each line of progress.
        pdf: Also typeset the book as one PDF, inside the site. It needs the extra ``pdf``.
        rerun: Reuse nothing, even if nothing has changed.
        papers: A folder of the papers' PDFs, from whose charts the authors' own series are read.

    Returns:
        The site's folder, ``out/html``.

    Raises:
        InputError: If a parameter or a file is wrong, or `out` cannot be written, is in use by
            another build, or holds an ``html`` or ``executed`` that no build made.
        BuildError: If a notebook, the site or the PDF fails.
    """
    if papers is not None:
        from replication.claims import papers_in

        with papers_in(papers, report=lambda notice: report(f"note: {notice}")):
            return build(out, parameters, only, jobs, report, pdf=pdf, rerun=rerun)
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
    if pdf:
        _pdf.require_tools()
    citation = _citation.read_citation(BOOK_ROOT)
    for notice in check_inputs(given):
        report(f"note: {notice}")
    _site.claim_folder(folder)

    with _folder.held(folder) as stage, Kernels(report) as kernels:
        sources = {name: _read(path) for name, path in paths.items()}
        last = {name: ran for name in paths if (ran := _site.kept_notebook(folder, paths[name]))}
        software = _reuse.software()
        around = _reuse.surroundings(software)

        def outputs_of(
            names: list[str], values: Mapping[str, object], *more: str
        ) -> dict[str, NotebookNode]:
            wanted = {name: sources[name] for name in names}
            reusable = {} if rerun else last
            state = _reuse.digest(around, *more)
            return _run_all(wanted, values, state, reusable, kernels, workers, report)

        pages = [name for name in paths if name != _PROVENANCE]
        others = [name for name in pages if name not in only] if only else []
        done, older = _kept(others, sources, last, report) if only else ({}, [])
        done |= outputs_of([name for name in pages if name not in done], given)
        runs = {name: _run_record(done[name]) for name in pages}
        done |= outputs_of([_PROVENANCE], {"runs": runs}, commit())

        report("Building the site")
        notebooks = {paths[name]: done[name] for name in paths}
        earlier = None if rerun else folder
        _site.render(stage, notebooks, earlier, software, [paths[name] for name in older], pdf)
        if pdf:
            report("Typesetting the PDF")
            _pdf.typeset(stage / "html", stage / "source", stage / "html" / _pdf.NAME)
            if citation.site:
                # Google Scholar takes a PDF only from the folder of the page that names it.
                shutil.copy(stage / "html" / _pdf.NAME, stage / "html" / "book")
        _site.swap_in(stage, folder)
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


def _read(path: Path) -> NotebookNode:
    return nbformat.read(path, 4)


def _run_record(notebook: NotebookNode) -> RunRecord:
    """As plain, sorted data, which is how it comes back from a file."""
    record = notebook.metadata["replication"]
    shown = {key: record[key] for key in RunRecord.__annotations__}
    return json.loads(json.dumps(shown, sort_keys=True))


def _kept(
    names: list[str],
    sources: Mapping[str, NotebookNode],
    last: Mapping[str, NotebookNode],
    report: Report,
) -> tuple[dict[str, NotebookNode], list[str]]:
    """The chapters that ``only`` leaves alone, and which of them come from an older edition."""
    kept, older = {}, []
    for name in (name for name in names if name in last):
        if not (notebook := _reuse.with_outputs(sources[name], last[name])):
            notebook = last[name]
            _parameters.write_values(notebook, notebook.metadata["replication"]["parameters"])
            older.append(name)
        kept[name] = notebook
    if len(kept) < len(names):
        report("note: the last build in this folder lacks some chapters, so they are run too.")
    if kept:
        report("note: the other chapters are kept, with the data and parameters that they had.")
    if older:
        report(f"note: kept as they were, though they have since changed: {', '.join(older)}.")
    return kept, older


def _run_all(
    sources: Mapping[str, NotebookNode],
    parameters: Mapping[str, object],
    around: str,
    last: Mapping[str, NotebookNode],
    kernels: Kernels,
    workers: int,
    report: Report,
) -> dict[str, NotebookNode]:
    """Each notebook with its outputs: those of the last build where they stand, or new ones."""
    done, tasks = {}, {}
    for name, source in sources.items():
        own = {key: parameters[key] for key in _parameters.declared(source) if key in parameters}
        mark, ran = _reuse.fingerprint(source, own, around), last.get(name)
        stands = ran and ran.metadata["replication"].get("fingerprint") == mark
        if ran and stands and _reuse.is_intact(ran) and (same := _reuse.with_outputs(source, ran)):
            done[name] = same
        else:
            tasks[name] = (source, own, mark)
    say = report if _PROVENANCE not in sources else lambda line: None
    if done:
        say(f"Reusing the outputs of {_count(done)}: code, parameters and data are unchanged")
    if tasks:
        say(f"Running {_count(tasks)}")
    pool = ThreadPoolExecutor(workers)
    try:
        running = {
            pool.submit(kernels.execute, name, *tasks[name]): name
            for name in sorted(tasks, key=lambda name: name not in _FIRST)
        }
        for count, future in enumerate(as_completed(running), 1):
            name = running[future]
            done[name] = future.result()
            seconds = done[name].metadata["replication"]["seconds"]
            say(f"[{count}/{len(tasks)}] {name} ({seconds:.0f} s)")
    except BaseException:
        kernels.stop()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return done


def _count(notebooks: Mapping[str, object]) -> str:
    return f"{len(notebooks)} notebook{'s' * (len(notebooks) > 1)}"
