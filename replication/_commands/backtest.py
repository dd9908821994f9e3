"""Score each model's forecasts out of sample, against a random walk with drift."""

import argparse

from replication._commands import flags, sources
from replication.errors import InputError

_SHOWN = {
    "origins": "{:.0f}",
    "failed": "{:.0f}",
    "independent_periods": "{:.1f}",
    "rmse": "{:.3f}",
    "crps": "{:.3f}",
    "crps_ratio": "{:.2f}",
    "coverage": "{:.0%}",
    "dm_p_value": "{:.2f}",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", nargs="+", metavar="SOURCE", help=sources.SOURCE_HELP)
    parser.add_argument("--metros", action="store_true", help="add the 20 Case-Shiller metros")
    parser.add_argument("--horizons", default="1,3,5", metavar="1,3,5", help="in whole years")
    parser.add_argument("--jobs", type=int, metavar="N", help="indices at once (default: cores)")
    flags.add_format_flags(parser)
    parser.add_argument(
        "--forecasts", action="store_true", help="with --csv, every forecast and not the scores"
    )
    sources.add_index_flags(parser)


def run(options: argparse.Namespace) -> None:
    import pandas as pd

    from replication._checks import whole_number
    from replication._export import to_csv, to_json
    from replication.comparison import backtest
    from replication.indices import bundled_names, read_index

    if options.forecasts and not (options.csv or options.json):
        raise InputError("--forecasts chooses the table for --csv: give both")
    horizons = flags.numbers("--horizons", options.horizons)
    if not all(years.is_integer() for years in horizons):
        raise InputError(f"--horizons takes whole years, not {options.horizons}")
    panel = [read_index(name, **sources.index_options(options)) for name in options.source]
    metros = bundled_names()[1:] if options.metros else []
    panel += [read_index(name) for name in metros if name not in options.source]
    sources.print_notices(notice for index in panel for notice in index.notices)
    jobs = -1 if options.jobs is None else whole_number("--jobs", options.jobs)
    found = backtest(panel, [int(years) for years in horizons], jobs, progress=True)
    counts = found.failures.groupby(["index", "model"])["reason"].agg(["size", "first"])
    sources.print_notices(
        f"{model} failed at {size} origins of {index}, first as {reason}"
        for (index, model), (size, reason) in counts.iterrows()
    )

    samples = {"all": found.scores, "after_papers": found.scores_after_papers}
    if options.json:
        print(to_json(vars(found)))
    elif options.csv:
        tables = [table.assign(sample=name) for name, table in samples.items() if len(table)]
        print(to_csv(found.forecasts if options.forecasts else pd.concat(tables)), end="")
    else:
        titles = ("All origins", "Origins after March 2011, the end of the papers' samples")
        for title, scores in zip(titles, samples.values(), strict=True):
            for index, table in scores.groupby("index", sort=False):
                shown = table.set_index(["horizon", "model"])[list(_SHOWN)]
                formats = {name: form.format for name, form in _SHOWN.items()}
                print(f"{title}: {index}\n{shown.to_string(formatters=formats, na_rep='-')}\n")
        print("Errors are in log growth. A crps_ratio below 1 beats the random walk.")
