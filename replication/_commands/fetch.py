"""Download a series from FRED, to be read as fred:ID."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("series_id", metavar="FRED_ID", help="such as SPCS10RNSA or QGBN628BIS")
    parser.add_argument(
        "--timeout", type=float, default=30.0, metavar="SECONDS", help="for each of three attempts"
    )


def run(options: argparse.Namespace) -> None:
    from replication._commands.sources import print_notices
    from replication.indices import fetch_fred

    path = fetch_fred(options.series_id, timeout=options.timeout)
    print_notices([f"Saved; name it as fred:{path.parent.name} wherever a file is read."])
    print(path)
