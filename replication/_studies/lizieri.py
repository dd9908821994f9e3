"""The figures of Lizieri et al.'s journal version, as printed and by its equations."""

from typing import Literal

import numpy as np
import pandas as pd

from replication._checks import one_of
from replication.claims._papers.lizieri import journal, working_paper
from replication.claims.licensed import Licensed
from replication.errors import InputError
from replication.models.lizieri import Assumptions, Simulation, _journal

_WITH_BANDS = ("7", "8", "9", "10", "11a", "11b")
_FIGURES = {"equations": ("6", *_WITH_BANDS), "printed": _WITH_BANDS, "fitted rule": ("7",)}


def journal_spreads(
    figure: str,
    source: Literal["equations", "printed", "fitted rule"] = "equations",
    *,
    simulation: Simulation | None = None,
    assumptions: Assumptions | None = None,
) -> pd.DataFrame:
    """The break-even swap spreads in a figure of Lizieri et al. (2012), over 4,000 seeded paths.

    Args:
        figure: ``"7"`` for transaction costs, ``"8"`` for delay, ``"9"`` for the timing of cash
            flows, ``"10"`` for all three, and ``"11a"`` or ``"11b"`` with smoothing too. ``"6"``
            is the buyer's spread on two of our paths, with a column for each effect and path.
        source: The paper's equations, its printed points, or for Figure 7 the rule that we found
            to fit those points.
        simulation: For the equations, in place of the paper's random returns.
        assumptions: For the equations, in place of its Table 1.

    Returns:
        Basis points over LIBOR, by years to maturity. The columns are ``buyer_mean``,
        ``buyer_p5`` and ``buyer_p95``, the same for the seller, and the means' ``midpoint``. A
        printed figure has only the lines that it draws, and the fitted rule has no midpoint.

    Raises:
        InputError: If the source has no such figure, or cannot follow the changes.

    Example:
        >>> from replication.studies import journal_spreads
        >>> for source in ("printed", "equations"):
        ...     print(source, round(journal_spreads("9", source).at[1, "buyer_mean"]))
        printed -21
        equations -22
    """
    one_of("source", source, _FIGURES)
    one_of(f"the figure, with source {source!r},", figure, _FIGURES[source])
    if source != "equations" and (simulation or assumptions):
        raise InputError("only the source 'equations' follows a simulation or assumptions")
    if source == "printed":
        return journal.their_lines(figure)
    if source == "fitted rule":
        return _journal.summarised(_journal.fitted_costs())
    if figure != "6":
        return journal.our_lines(figure, simulation, assumptions)
    effects = ("smoothing", "transaction_costs")
    paths = [journal.spreads_from(each, simulation, assumptions)[0, :, :2] for each in effects]
    columns = pd.MultiIndex.from_product([effects, ["Path 1", "Path 2"]])
    return pd.DataFrame(np.hstack(paths), _journal.YEARS, columns)


def consensus_forecasts(licensed: Licensed | None = None) -> pd.DataFrame:
    """The IPD index's total return in each year from 2003 to 2008, beside the forecasts of it.

    Args:
        licensed: The user's ``ipd`` and ``ipf_forecasts``. By default they are read from charts.

    Returns:
        By year, the ``outturn`` and the forecasts ``one year out`` and ``two years out``, as simple
        returns.

    Raises:
        InsufficientDataError: If a series is not at hand, or lacks a year.
    """
    series = (licensed or Licensed()).with_charts(["ipd", "ipf_forecasts"])
    return working_paper.forecasts_and_outturns(series)
