"""The market's quotes and the worked hedge: what their chapters say in fixed words must hold."""

import json

import pytest

from replication.publishing import page
from replication.studies import load_record


def run(root, name):
    names = {}
    for cell in json.loads((root / "notebooks" / name).read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    return names


def test_the_hedge_adds_up_and_its_fixed_words_hold(root, shown, monkeypatch):
    monkeypatch.setattr(page, "figure", lambda _, caption, **__: page.say(caption))
    found = run(root, "hedging.ipynb")
    points = [255.0 - 262.12, 240.1 - 195.70, 146.2 - 175.36]
    assert found["paid"].tolist() == pytest.approx([146 * 250 * p for p in points], abs=200)
    assert found["loss"] == pytest.approx(1e7 * (1 - 107.16 / 227.42), abs=500)
    assert found["in_the_price"].sum() > found["basis"] > 0
    assert (found["values"] < 0).all()
    sides = found["at_market"][["at_bid", "value", "at_ask"]].tolist()
    assert sides == pytest.approx([146 * 250 * (146.2 - p) for p in (144, 147.7, 151.4)], abs=200)
    assert found["sells"].sum().tolist() == [0, 0, 1]
    ranges = found["rows"][["forward_lower", "forward_upper"]]
    assert ranges.loc["syz_vanini"].min() < 255 < ranges.loc["lizieri"].min()
    assert ranges.loc["syz_vanini"].max() > 255
    assert found["advice"].sell_low < 0 < found["advice"].sell < 146 < found["advice"].sell_high
    assert max(found["losses"], key=found["losses"].get) == "Phoenix"
    # A month before settlement little is unknown, so every model is near the cash that follows.
    for month, settled in (("2007-07", 1), ("2010-10", 3)):
        marks = found["marks"].loc[month]
        assert (marks - found["paid"].iloc[:settled].sum()).abs().max() < 150_000


def test_the_market_chapters_fixed_words_hold(root, shown, monkeypatch):
    monkeypatch.setattr(page, "figure", lambda _, caption, **__: page.say(caption))
    found = run(root, "market.ipynb")
    assert found["episode"].value_counts().tolist() == [42, 1, 1, 1]
    # Buyers gain where the market was too low.
    assert (found["earned"] > 0).tolist() == [True, False, True, True]
    assert set(found["winners"].index) == {"Market", "synthesis", "cash_and_carry"}
    assert found["inside"]["syz_vanini"] == len(found["quotes"])
    assert not found["above"]["lizieri"].any()
    wilder = found["widest"].idxmax(axis=1)
    assert wilder[["geltner_fisher", "van_bragt"]].tolist() == ["monthly", "annual"]
    assert f"{found['year']:.1%}" == "4.9%"
    assert found["rows"].index.equals(found["trough"].index)
    assert len(found["rows"]) == 10


def test_every_models_long_forecasts_are_too_narrow(monkeypatch):
    monkeypatch.delenv("REPLICATION_INDEX_FILES", raising=False)
    widths = load_record("long-horizons")["widths"].query("horizon >= 10")
    assert (widths["deviation"] < widths["rmse"]).all()
    assert (widths["coverage"] < 0.9).all()
