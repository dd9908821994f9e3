"""Compute afresh the results that rest on data which the project may not ship."""

import argparse
import sys
from typing import TYPE_CHECKING

from replication._commands import flags
from replication.errors import BuildError, InputError

if TYPE_CHECKING:
    from replication._recorded import Recorded

# The parts of the package in which records are defined.
_PARTS = ("replication.claims", "replication._studies")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="only the records with this in their name"
    )
    parser.add_argument("--download", action="store_true", help="first download the open inputs")
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a record has drifted"
    )
    flags.add_papers_flag(parser)


def run(options: argparse.Namespace) -> None:
    with flags.papers(options):
        _record(options)


def _record(options: argparse.Namespace) -> None:
    from replication._recorded.inputs import FOLDER_VARIABLE

    records = _chosen(options.names)
    if (options.download or options.papers) and not options.names:
        # A record with no inputs is slow, and no new input can change it.
        records = [record for record in records if record.inputs]
    problems = _download(records) if options.download else []
    ready = [record for record in records if not record.missing]
    for record in records:
        if record.missing:
            print(f"{record.name}: kept, for want of {', '.join(record.missing)}")
            continue
        try:
            if options.check:
                problems += (drift := record.drift())[:5]
                print(f"{record.name}: {'drifted' if drift else 'unchanged'}", flush=True)
            else:
                record.write()
                print(f"{record.name}: written", flush=True)
        except InputError as error:
            problems.append(f"{record.name} is kept: {error}")
    if problems:
        raise BuildError("not every record is current:\n  " + "\n  ".join(problems))
    if any(record.inputs for record in records) and not any(record.inputs for record in ready):
        raise InputError(
            f"no input is at hand: add --download, or set {FOLDER_VARIABLE} to their folder; "
            "for the papers' charts, add --papers with the folder of their PDFs"
        )


def all_records() -> "dict[str, Recorded]":
    from importlib import import_module
    from pkgutil import walk_packages

    from replication._recorded.records import REGISTRY
    from replication.claims import PAPERS
    from replication.claims._measuring import claim_records
    from replication.claims._relatives import relative_records

    for part in _PARTS:
        for module in walk_packages(import_module(part).__path__, f"{part}."):
            import_module(module.name)
    for paper in PAPERS:
        relative_records(paper)
        claim_records(paper)
    return dict(sorted(REGISTRY.items()))


def _chosen(names: list[str]) -> "list[Recorded]":
    known = all_records()
    for name in names:
        if not any(name in each for each in known):
            raise InputError(f"no record is called {name!r}; they are {', '.join(known)}")
    return [known[each] for each in known if not names or any(name in each for name in names)]


def _download(records: "list[Recorded]") -> list[str]:
    from replication._recorded.inputs import download

    failures = []
    for name in sorted({name for record in records for name in record.inputs}):
        try:
            outcome = "downloaded" if download(name) else "not open to download"
            print(f"{name}: {outcome}", file=sys.stderr)
        except InputError as error:
            failures.append(f"{name}: {error}")
    return failures
