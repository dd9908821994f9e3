"""Compute every claim of the five papers and print its verdict."""

import argparse

from replication._commands import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paper", action="append", help="such as van_bragt; repeatable")
    flags.add_papers_flag(parser)
    flags.add_licensed_flag(parser)
    flags.add_format_flags(parser)


def run(options: argparse.Namespace) -> None:
    from replication._commands.sources import print_notices
    from replication._export import to_csv, to_json
    from replication.claims import PAPERS, Licensed, finding_counts, findings, ledger, scorecard
    from replication.claims._summary import flattened, telling_relative

    licensed = Licensed(flags.licensed_sources(options))
    print_notices(licensed.notices)
    with flags.papers(options):
        claims = ledger(list(dict.fromkeys(options.paper or PAPERS)), licensed)
    if options.json or options.csv:
        print(to_json(claims) if options.json else to_csv(flattened(claims)).rstrip("\n"))
        return
    for row in claims.itertuples():
        detail = row.evidence or f"printed {row.printed:g}, computed {row.computed:.5g}"
        detail += f"; on your {row.supplied}" if row.supplied else ""
        detail += f"; read from {row.chart}" + ", as recorded" * row.recorded if row.chart else ""
        if relative := telling_relative(row):
            detail += "; on {series}: {outcome}".format(**relative)
        print(f"{row.verdict:<11} {row.id}: {detail}")
    print(f"\nRows, a table counted cell by cell:\n{scorecard(claims).to_string()}")
    print(f"\nFindings, each counted once:\n{finding_counts(claims).to_string()}")
    print("\nMain findings:")
    for found in findings(claims).query("main").itertuples():
        print(f"{found.verdict:<11} {PAPERS[found.paper]}: {found.statement}")
