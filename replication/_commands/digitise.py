"""Read the series in the papers' charts from their PDFs."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help="a paper's PDF, or a folder of them")
    parser.add_argument("--out", required=True, metavar="DIR", help="receives a CSV for each chart")


def run(options: argparse.Namespace) -> None:
    from replication._commands.sources import print_notices
    from replication.claims import digitise

    for path in digitise(options.path, options.out, report=lambda notice: print_notices([notice])):
        print(path)
