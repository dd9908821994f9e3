"""The flags that say which models are fitted, and how."""

import argparse
from typing import Any


def add_fit_flags(parser: argparse.ArgumentParser, models: bool = True) -> None:
    group = parser.add_argument_group("how the models are fitted")
    if models:
        group.add_argument(
            "--models",
            metavar="NAMES",
            help="by name or as FILE.py:CLASS, as in synthesis,mine.py:Walk (default: the book's)",
        )
    group.add_argument(
        "--fit",
        choices=("best", "annual"),
        default="best",
        help="best (default): every level, seasonally adjusted; annual: yearly returns alone",
    )
    group.add_argument(
        "--publication-lag",
        type=int,
        default=0,
        metavar="MONTHS",
        help="treat the levels of that many latest months as unpublished (default 0)",
    )


def fit_options(options: argparse.Namespace) -> dict[str, Any]:
    return {"fit": options.fit, "publication_lag": options.publication_lag}


def chosen_models(options: argparse.Namespace) -> list[str] | None:
    return None if options.models is None else [name.strip() for name in options.models.split(",")]
