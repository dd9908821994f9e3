"""The chapters' recorded results, by the names of their files."""

from importlib import import_module

from replication._checks import one_of
from replication._recorded.records import REGISTRY, Record
from replication.claims._on_charts import OnCharts
from replication.claims.licensed import Licensed

# The module that defines each, and is imported only for it.
_HOMES = {
    "comparison-bis": "countries",
    "comparison-jst": "countries",
    "comparison-real-time": "real_time",
    "comparison-repricing": "repricing",
    "estimators": "estimators",
    "fabozzi-eurex": "fabozzi",
    "fabozzi-ipd": "fabozzi",
    "geltner_fisher-exhibit-1": "geltner_fisher",
    "geltner_fisher-ncreif": "geltner_fisher",
    "synthesis-commercial": "commercial",
    "long-horizons": "long_horizons",
    "syz_vanini-nationwide": "syz_vanini",
    "van_bragt-dutch-samples": "van_bragt",
    "van_bragt-swaption-errors": "van_bragt",
}


def load_record(name: str, licensed: Licensed | None = None) -> Record:
    """Tables of estimates from data that we may not ship: afresh if at hand, or else as recorded.

    ============================== ==============================================================
    Name                           Tables
    ============================== ==============================================================
    ``comparison-bis``             The backtest on the BIS's countries: ``scores``, ``duels``,
                                   ``calibration``, ``countries``, ``moves``, ``spans``,
                                   ``opponents``, ``gains`` and ``midpoints``
    ``comparison-jst``             All but the last two, on Jordà, Schularick and Taylor's
    ``comparison-real-time``       ``scores`` on the Dallas Fed's releases, and their ``span``
    ``comparison-repricing``       The ``gaps`` from today's prices to next year's refitted ones.
                                   It is slow, and so is always read
    ``estimators``                 Every estimator on simulated histories: ``estimates`` and
                                   ``events``. It is slow, and so is always read
    ``fabozzi-eurex``              Weekly futures and their prices of risk: ``table 3``,
                                   ``figure 8`` and that figure's ``parts``
    ``fabozzi-ipd``                The IPD index: ``figure 1``, ``table 2``, and σ ``detrended``
    ``geltner_fisher-exhibit-1``   ``estimates`` of the volatility and lag of NCREIF's two indices
    ``geltner_fisher-ncreif``      ``estimates`` of the lag in a later vintage
    ``synthesis-commercial``       The commercial prior's ``variants``, ``scores`` and ``puts``
    ``long-horizons``              The ``widths`` of forecasts on the long panel, to 40 years
    ``syz_vanini-nationwide``      Nationwide's index: its drift ``alpha``, and ``table 2``
    ``van_bragt-dutch-samples``    The yearly rule on four ``samples`` of the Dutch index
    ``van_bragt-swaption-errors``  The rate model's ``errors`` on euro swaptions
    ============================== ==============================================================

    Args:
        name: One of the above, as in ``data/recorded``.
        licensed: The user's own series, which take the place of those in the papers' charts.

    Returns:
        The tables, with the inputs that they came from.

    Raises:
        InputError: If there is no such record.
        InsufficientDataError: If a user's series does not cover the paper's sample.

    Example:
        >>> from replication.studies import load_record
        >>> load_record("geltner_fisher-exhibit-1")["estimates"]["weight"].idxmin()
        'Appraisals'
    """
    one_of("the record", name, _HOMES)
    import_module(f"replication._studies.{_HOMES[name]}")
    record = REGISTRY[name]
    if isinstance(record, OnCharts):
        return record.load(licensed)
    return record.load() if record.inputs else record.stored()
