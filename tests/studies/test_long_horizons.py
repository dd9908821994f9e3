"""The widths of long forecasts, and the chapter that shows them."""

import json

import numpy as np
import pandas as pd
import pytest

from replication._studies.long_horizons import forecast_widths, long_horizons
from replication.comparison import backtest
from replication.indices import PriceIndex
from replication.publishing import page


def test_a_random_walks_width_is_as_computed_by_hand():
    returns = np.random.default_rng(0).normal(0.03, 0.1, 80)
    logs = np.r_[0, returns.cumsum()]
    index = PriceIndex(pd.Series(np.exp(logs), pd.period_range("1900", periods=81, freq="Y")), "a")
    forecasts = backtest(index, [5, 20], models=["synthesis"]).forecasts
    found = forecast_widths(forecasts).set_index(["model", "horizon"]).loc["random_walk", 20]

    origins = range(10, 61)
    errors = np.array([logs[n + 20] - logs[n] - 20 * returns[:n].mean() for n in origins])
    variances = np.array([20 * returns[:n].var(ddof=1) for n in origins])
    assert found["deviation"] == pytest.approx(np.sqrt(variances.mean()))
    assert found["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert found["below"] == pytest.approx(np.mean(errors < -1.6449 * np.sqrt(variances)))
    assert found["below"] > 0
    assert found["independent_periods"] == pytest.approx(51 / 20)


def test_the_record_bears_out_the_warning_and_the_chapters_words():
    widths = long_horizons.stored()["widths"].query("model == 'synthesis' and horizon > 5")
    assert widths["horizon"].tolist() == [10, 20, 30, 40]
    assert (widths["deviation"] < widths["rmse"]).all()
    assert (widths["coverage"] < 0.9).all()
    assert (widths["below"] < (1 - widths["coverage"]) / 2).all()


def test_the_chapters_strip_of_puts_is_what_price_gives(root, shown, monkeypatch):
    monkeypatch.delenv("REPLICATION_INDEX_FILES", raising=False)
    monkeypatch.setattr(page, "figure", lambda _, caption, **__: page.say(caption))
    notebook, found = root / "notebooks" / "lifetime_mortgages.ipynb", {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), found)
    lognormal = ["regulator", "cash_and_carry", "fabozzi"]
    by_hand = found["by_year"].sum()[lognormal]
    assert by_hand.tolist() == pytest.approx(found["values"]["house"][lognormal].tolist())
