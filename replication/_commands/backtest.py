"""Score each model's forecasts out of sample, against a random walk with drift."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from replication._commands import flags, sources
from replication._commands.fitting import add_fit_flags, chosen_models, fit_options
from replication.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from replication.comparison import Backtest
    from replication.indices import IndexPanel, PriceIndex

_SHOWN = {
    "indices": "{:.0f}",
    "origins": "{:.0f}",
    "failed": "{:.0f}",
    "independent_periods": "{:.1f}",
    "rmse": "{:.3f}",
    "crps": "{:.3f}",
    "crps_ratio": "{:.2f}",
    "wins": "{:.0f}",
    "coverage": "{:.0%}",
    "dm_p_value": "{:.3f}",
}
# Python indents JSON slowly, and nobody reads this many rows by eye.
_MOST_INDENTED = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", nargs="+", metavar="SOURCE", help=sources.SOURCE_HELP)
    parser.add_argument(
        "--by", metavar="COLUMN", help="test a panel: one index for each value of this column"
    )
    parser.add_argument("--metros", action="store_true", help="add the 20 Case-Shiller metros")
    parser.add_argument("--horizons", default="1,3,5", metavar="1,3,5", help="in whole years")
    parser.add_argument("--jobs", type=int, metavar="N", help="indices at once (default: cores)")
    flags.add_format_flags(parser)
    parser.add_argument(
        "--forecasts", action="store_true", help="with --csv, every forecast and not the scores"
    )
    kind = parser.add_argument_group("what the indices measure")
    flags.add_sector_flag(kind)
    kind.add_argument(
        "--total-return", action="store_true", default=None, help="they include reinvested income"
    )
    add_fit_flags(parser)
    sources.add_index_flags(parser)


def run(options: argparse.Namespace) -> None:
    from replication._checks import whole_number
    from replication._export import to_csv, to_json
    from replication.comparison import backtest

    if options.forecasts and not (options.csv or options.json):
        raise InputError("--forecasts chooses the table for --csv: give both")
    horizons = flags.numbers("--horizons", options.horizons)
    if not all(years.is_integer() for years in horizons):
        raise InputError(f"--horizons takes whole years, not {options.horizons}")
    jobs = -1 if options.jobs is None else whole_number("--jobs", options.jobs)
    indices, notices = _read(options) if options.by is None else _read_panel(options)
    sources.print_notices(notices)
    found = backtest(
        indices,
        list(map(int, horizons)),
        jobs,
        True,
        models=chosen_models(options),
        sector=options.sector,
        total_return=options.total_return,
        **fit_options(options),
    )
    sources.print_notices(_omissions(found))
    if options.json:
        kind = {"sector": _sector(options), "total_return": bool(options.total_return)}
        extra = {"assumptions": fit_options(options) | kind, "notices": notices}
        print(to_json(vars(found) | extra, 2 if len(found.forecasts) <= _MOST_INDENTED else None))
    elif options.csv:
        print(to_csv(found.forecasts if options.forecasts else _all_scores(found)), end="")
    else:
        print(_as_text(found, options))


def _sector(options: argparse.Namespace) -> str:
    return options.sector or "residential"


def _read(options: argparse.Namespace) -> tuple[list[PriceIndex], list[str]]:
    from replication.indices import bundled_names, read_index

    indices = [read_index(name, **sources.index_options(options)) for name in options.source]
    metros = bundled_names()[1:] if options.metros else []
    indices += [read_index(name) for name in metros if name not in options.source]
    return indices, [notice for index in indices for notice in index.notices]


def _read_panel(options: argparse.Namespace) -> tuple[IndexPanel, list[str]]:
    from replication.indices import read_panel

    how = sources.index_options(options)
    if len(options.source) > 1 or options.metros or "name" in how:
        raise InputError("--by takes one file, and names its series: drop --metros and --name")
    panel = read_panel(options.source[0], options.by, gaps="longest", **how)
    own = [f"{name}: {notice}" for name, index in panel.indices.items() for notice in index.notices]
    return panel, [*panel.notices, *own]


def _omissions(found: Backtest) -> list[str]:
    lines = [f"Skipped {index}: {reason}" for index, reason in found.skipped.to_numpy()]
    # Reasons that differ only in their numbers are told once.
    forms = found.failures["reason"].astype(str).str.replace(r"[-\d.,]+", "", regex=True)
    for (model, _), rows in found.failures.groupby(["model", forms]):
        names, reason = rows["index"].unique(), rows["reason"].iloc[0]
        where = names[0] if len(names) == 1 else f"{len(names)} indices"
        outcome = (
            "which no model is scored at" if model == "random_walk" else "scored as a random walk"
        )
        lines.append(f"{model} failed at {len(rows)} origins of {where}, {outcome}: {reason}")
    return lines


def _is_panel(found: Backtest) -> bool:
    return found.scores["index"].nunique() > 1


def _all_scores(found: Backtest) -> pd.DataFrame:
    import pandas as pd

    samples = {"all": found.scores, "after_papers": found.scores_after_papers}
    if _is_panel(found):
        samples["panel"] = found.panel[found.scores.columns[1:]]
    return pd.concat([table.assign(sample=name) for name, table in samples.items() if len(table)])


def _as_text(found: Backtest, options: argparse.Namespace) -> str:
    def block(title: str, scores: pd.DataFrame) -> str:
        shown = scores.set_index(["horizon", "model"]).filter(_SHOWN)
        formats = {name: form.format for name, form in _SHOWN.items()}
        return f"{title}\n{shown.to_string(formatters=formats, na_rep='-')}"

    if options.by is None:
        later = "Origins after March 2011, the end of the papers' samples"
        samples = {"All origins": found.scores, later: found.scores_after_papers}
        blocks = [
            block(f"{title}: {index}", table)
            for title, scores in samples.items()
            for index, table in scores.groupby("index", sort=False)
        ]
    else:
        first = found.scores[found.scores["horizon"] == found.scores["horizon"].min()]
        ratios = first.pivot_table("crps_ratio", "index", "model", sort=False).iloc[:, 1:]
        table = ratios.rename_axis(index=None, columns=None).to_string(float_format="{:.2f}".format)
        blocks = [
            f"Each index's {first['horizon'].iloc[0]}-year crps_ratio (--csv has all)\n{table}"
        ]
    if options.by is not None or _is_panel(found):
        blocks.append(block("All the indices together", found.panel))
    return "\n\n".join(
        [
            *blocks,
            f"Fit: {options.fit}. Publication lag: {options.publication_lag} months. "
            f"Read as {_sector(options)} {'total returns' if options.total_return else 'prices'}.\n"
            "Errors are in log growth. A crps_ratio below 1 beats the random walk.\n"
            "Fewer than three independent periods support no test, and no ranking.",
        ]
    )
