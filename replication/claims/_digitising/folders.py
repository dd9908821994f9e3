"""From a folder of PDFs to a folder of readings."""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from replication._recorded.charts import FOLDER_VARIABLE, descriptions, file_name
from replication.claims._digitising.checks import CHECKS
from replication.claims._digitising.series import described, read_series
from replication.claims._digitising.tables import tables
from replication.errors import DataWarning, InputError

Report = Callable[[str], None]
Files = dict[Path, pd.DataFrame]


def digitise(
    path: str | os.PathLike[str], out: str | os.PathLike[str], *, report: Report | None = None
) -> list[Path]:
    """Read the papers' charts, and write a CSV file for each.

    The authors' input series are licensed, so do not pass them on. Each reading is checked against
    what its paper prints, and nothing is written unless every one passes.

    Args:
        path: A paper's PDF, or a folder of them. A paper is known by its first page.
        out: Receives the input series, and under ``results`` the curves that the papers found.
        report: Called with each notice. By default a notice is a `DataWarning`.

    Returns:
        The files written.

    Raises:
        InputError: If there is no paper, or it is another edition, a scan or a damaged file.
    """
    report = report or _warn
    written = _write(_read(Path(path).expanduser(), report), Path(out).expanduser())
    report(
        "The series outside results/ are licensed, and belong to their publishers: "
        "use them to check the papers, and do not pass them on."
    )
    return written


@contextmanager
def papers_in(folder: str | os.PathLike[str], *, report: Report | None = None) -> Iterator[Path]:
    """Within this block, claims and records use the charts of the papers' PDFs.

    Args:
        folder: A folder of the PDFs, or one of them.
        report: Called with each notice. By default a notice is a `DataWarning`.

    Yields:
        A temporary folder of readings, at which it points ``REPLICATION_CHART_FILES``.

    Raises:
        InputError: If there is no paper, or it is another edition, a scan or a damaged file.
    """
    files = _read(Path(folder).expanduser(), report or _warn)
    before = os.environ.get(FOLDER_VARIABLE)
    with tempfile.TemporaryDirectory(prefix="replication-charts-") as readings:
        _write(files, Path(readings))
        os.environ[FOLDER_VARIABLE] = readings
        try:
            yield Path(readings)
        finally:
            if before is None:
                os.environ.pop(FOLDER_VARIABLE, None)
            else:
                os.environ[FOLDER_VARIABLE] = before


def _warn(notice: str) -> None:
    warnings.warn(notice, DataWarning, stacklevel=3)


def _read(path: Path, report: Report) -> Files:
    copies, passed_over = _papers_at(path)
    files: Files = {}
    for paper, paths in copies.items():
        read: Files = {}
        refusals = []
        for copy in paths:
            try:
                read = read or _read_paper(paper, copy)
            except InputError as error:
                refusals.append(f"{copy.name}: {error}")
        if not read:
            raise InputError("\n".join(refusals))
        files |= read
        passed_over += refusals
    for cause in passed_over:
        report(f"Passed over {cause}.")
    for paper, stated in descriptions().items():
        if paper not in copies and path.is_dir():
            report(f"{stated['citation']}, doi:{stated['doi']}, is not among the PDFs.")
    return files


def _papers_at(path: Path) -> tuple[dict[str, list[Path]], list[str]]:
    """The copies of each paper, and why each other PDF is none."""
    from replication.claims._digitising import pdf

    try:
        lone = not path.is_dir()
        if lone and not path.is_file():
            raise InputError(f"{path}: there is no such file or folder")
        paths = [path] if lone else sorted(each for each in path.iterdir() if each.is_file())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    copies: dict[str, list[Path]] = {}
    others = []
    for each in paths:
        try:
            if lone or each.suffix.lower() == ".pdf" or pdf.is_pdf(each):
                paper = pdf.paper_in(each)
                copies.setdefault(paper, []).append(each)
        except InputError as error:
            others.append(f"{each.name}: {error}")
    if not copies:
        causes = others if lone else [f"{path} holds none of the papers", *others]
        known = "; ".join("{citation}, doi:{doi}".format(**d) for d in descriptions().values())
        raise InputError("\n  ".join(causes) + f".\nThe charts that can be read are in {known}")
    return copies, others


def _read_paper(paper: str, path: Path) -> Files:
    from replication.claims._digitising import pdf

    stated = descriptions()[paper]
    charts, read = stated["charts"], {}
    numbers = {series["page"] for chart in charts.values() for series in described(chart).values()}

    wanted = "For {citation}, we read the publisher's PDF of {edition}, doi:{doi}".format(**stated)

    def refused(cause: object, chart: str) -> InputError:
        return InputError(
            f"{charts[chart]['figure']} is not as expected: {cause}. "
            f"It is another edition, or not an intact copy. {wanted}"
        )

    try:
        pages = pdf.drawings(path, stated["pages"], sorted(numbers))
    except InputError as error:
        raise InputError(f"{error}. {wanted}") from None
    for name, chart in charts.items():
        try:
            read[name] = read_series(chart, pages)
        except InputError as error:
            raise refused(error, name) from None
        # Other shapes than those described may defeat the algebra before any test sees them.
        except (ValueError, IndexError):
            raise refused("its shapes are not the chart's", name) from None
    for check in CHECKS[paper](read):
        if failure := check.failure():
            raise refused(failure, check.chart)
    return {
        file_name(name).with_stem(stem): table
        for name, chart in charts.items()
        for stem, table in tables(name, chart, read[name]).items()
    }


def _write(files: Files, out: Path) -> list[Path]:
    """No file is replaced until all are written."""
    try:
        for name in files:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            if (out / name).is_dir():
                raise InputError(f"cannot write {out / name}: it is a folder")
        with tempfile.TemporaryDirectory(prefix=".digitise-", dir=out) as stage:
            for name, table in files.items():
                text = table.to_csv(index=False, float_format="%.7g", lineterminator="\n")
                Path(stage, name.name).write_bytes(text.encode())
            return [Path(stage, name.name).replace(out / name) for name in files]
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
