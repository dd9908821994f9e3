"""Made-up rates, curves and swaption volatilities in each layout."""

import math
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from replication import InputError
from replication.rates import RateHistory, read_rates, read_swaption_volatilities


@pytest.fixture
def file(tmp_path):
    """Put the content in a file whose name says nothing of it."""

    def holding(content):
        (tmp_path / "a.csv").write_text(content)
        return tmp_path / "a.csv"

    return holding


def test_a_short_rate_keeps_gaps_zeros_and_negative_rates(file):
    rates = read_rates(
        file("DATE,R\n2015-01-01,1.5\n2015-02-01,.\n2015-03-01,0\n2015-04-01,-0.3\n")
    )
    assert list(map(str, rates.yields.index)) == ["2015-01", "2015-03", "2015-04"]
    assert list(rates.yields[0.25]) == pytest.approx([0.015, 0, -0.003])
    assert rates.curve("2015-01").discount(0.25) == pytest.approx(1 / (1 + 0.015 / 4))
    assert "1 gap" in " ".join(rates.notices)


def test_daily_rates_become_month_ends():
    days = pd.bdate_range("2021-01-01", "2021-03-31")
    daily = pd.Series(2 + np.arange(len(days)) / 100, days, name="Euribor 6M")
    daily["2021-02-26"] = np.nan
    expected = daily[pd.to_datetime(["2021-01-29", "2021-02-25", "2021-03-31"])] / 100
    assert list(read_rates(daily).yields[0.5]) == pytest.approx(list(expected))


def test_a_quarterly_rate_serves_the_last_month_of_its_quarter(file):
    rates = read_rates(file("Date,Rate\n2020-01-01,2.5\n2020-04-01,2.25\n2020-07-01,2\n"))
    assert list(map(str, rates.yields.index)) == ["2020-03", "2020-06", "2020-09"]


CURVES = {
    "tenors": "Tenor,Zero rate\n6M,2.5\n1Y,3\n10Y,3.5\n",
    "fractions": "years,zero\n0.5,0.025\n1,0.03\n10,0.035\n",
    "basis points": "Term,Spot (bp)\n6 months,250\n1 year,300\n10 years,350\n",
    "months": "Maturity (months);Spot\n120;3,5%\n12;3%\n6;2,5%\n",
    "no header": "6M,2.5\n1Y,3\n10Y,3.5\n",
    "across": "Zero curve\n\n6M,1Y,10Y\n2.5,3,3.5\n",
    "an empty tenor": "Tenor,Zero rate\n6M,2.5\n1Y,3\n5Y,n/a\n10Y,3.5\n",
    "maturity dates": "Tenor,Date,Zero\n6M,2020-06-30,2.5\n1Y,2020-12-31,3\n10Y,2029-12-31,3.5\n",
}


@pytest.mark.parametrize("name", CURVES)
def test_one_curve_serves_every_date(file, name):
    curve = read_rates(file(CURVES[name])).curve("1999-05")
    assert curve.tenors == (0.5, 1, 10)
    assert curve.rates == pytest.approx((0.025, 0.03, 0.035))


HISTORIES = {
    "a column a tenor": "Date,1 Yr,10 Yr\n02/28/2020,1.4,1.8\n01/31/2020,1.5,1.9\n",
    "a row a tenor": "Tenor,2020-01,2020-02\n1Y,1.5,1.4\n10Y,1.9,1.8\n",
    "long": "Date,Tenor,Rate\n2020-01,1,1.5\n2020-01,10,1.9\n2020-02,1,1.4\n2020-02,10,1.8\n",
    "bare years": "Curves\nyears:,1,10\n\n31 Jan 20,1.5,1.9\n28 Feb 20,1.4,1.8\n",
    "long names": "Month,Yield at 1-year,Yield at 10-year\n2020-01,1.5,1.9\n2020-02,1.4,1.8\n",
}


@pytest.mark.parametrize("name", HISTORIES)
def test_histories_of_curves(file, name):
    rates = read_rates(file(HISTORIES[name]))
    assert (rates.kind, list(rates.yields)) == ("par", [1, 10])
    assert list(map(str, rates.yields.index)) == ["2020-01", "2020-02"]
    np.testing.assert_allclose(rates.yields, [[0.015, 0.019], [0.014, 0.018]])


@pytest.mark.parametrize(
    ("heading", "options", "discount"),
    [
        ("Par yield", {}, 1.025**-10),
        ("Zero rate", {}, math.exp(-0.25)),
        ("Zero rate", {"kind": "par"}, 1.025**-10),
        ("Zero rate (annually compounded)", {}, 1.05**-5),
        ("Spot rate (semi-annual compounding)", {}, 1.025**-10),
    ],
)
def test_the_heading_tells_the_compounding(file, heading, options, discount):
    rates = read_rates(file(f"Tenor,{heading}\n1,5\n10,5\n"), **options)
    assert rates.curve(2020).discount(5) == pytest.approx(discount)


def test_small_rates_need_a_unit(file):
    path = file("Date,Rate\n2020-01,0.05\n2020-02,0.04\n")
    with pytest.raises(InputError, match=r"0\.05% or 5%.*`unit='percent'`"):
        read_rates(path)
    assert read_rates(path, unit="percent").yields.iloc[0, 0] == pytest.approx(0.0005)
    assert read_rates(path, unit="fraction").yields.iloc[0, 0] == 0.05


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Tenor,Rate\n1,4\n5,9\n10,12\n", "`kind='par'` or `kind='zero'`"),
        ("Tenor,Discount factor\n1,0.97\n5,0.85\n", "discount factors"),
        ("Tenor,Zero\n1Y,3\n12M,3.1\n", "row 3 repeats the tenor"),
        ("Tenor,Zero\n1Y,3\nlong,3.1\n", "row 3.*not a length of time"),
        ("Maturity,Zero\n2021-12-31,1.5\n2022-12-31,1.7\n", "no date to count from"),
        ("1Y,5Y\n3,3.1\n2,2.1\n", "2 curves and no dates"),
        ("Date,UK,US\n2020-01,1.5,2.5\n2020-02,1.4,2.4\n", "`column`"),
        ("Date,Rate\n2020-01,1.5\n2020-02,1.4\n2020-03,140\n", "2020-03 comes to 140%"),
        ("Date,Rate\n2020-01,1.5%\n2020-02,1.4\n", "one unit"),
        ("Date,Rate\n2020-01,1.5\n2020-02,1.4\n2020-03,1.3\n2020-04,1.3\n2020-04,2\n", "duplicate"),
        ("Name,Colour\nA,red\n", "found no table of rates"),
    ],
)
def test_refused_rates(file, content, message):
    with pytest.raises(InputError, match=message):
        read_rates(file(content))


def test_ready_made_rates_pass_through():
    rates = RateHistory.flat(0.03)
    assert read_rates(rates) is rates
    with pytest.raises(InputError, match="`unit` does not apply"):
        read_rates(rates, unit="bp")


@pytest.mark.skipif("REPLICATION_INDEX_FILES" not in os.environ, reason="needs publishers' files")
def test_the_treasurys_daily_curves_agree_with_the_bundled_monthly_means():
    path = Path(os.environ["REPLICATION_INDEX_FILES"], "ustreasury_par_curve_1990-2021.csv")
    rates = read_rates(path)
    differences = (rates.yields - RateHistory.treasury().yields)[[1, 5, 10]].dropna()
    assert (rates.kind, len(differences)) == ("par", 32 * 12)
    # A month's end and its mean differ by part of one month's move.
    assert differences.abs().mean().max() < 0.002


VOLATILITIES = {
    "long": "expiry,tenor,vol\n5,10,0.15\n0.5,1,0.22\n0.5,10,0.19\n5,1,0.18\n",
    "maturity for expiry": "Maturity,Tenor,Black\n6M,1,22\n6M,10,19\n5Y,1,18\n5Y,10,15\n",
    "grid": "At the money\n,1Y,10Y\n6M,22%,19%\n5Y,18%,15%\n",
    "turned grid": "Tenor/Expiry,6M,5Y\n1Y,22,18\n10Y,19,15\n",
    "expiries last": "1Y,10Y,Expiry\n22,19,6M\n18,15,5Y\n",
    "grid with holes": "Expiry,1,2,10\n0.5,22,,19\n5,18,n/a,15\n",
}


@pytest.mark.parametrize("name", VOLATILITIES)
def test_swaption_volatilities(file, name):
    table = read_swaption_volatilities(file(VOLATILITIES[name]))
    assert list(table) == ["expiry", "tenor", "volatility"]
    np.testing.assert_allclose(
        table, [[0.5, 1, 0.22], [0.5, 10, 0.19], [5, 1, 0.18], [5, 10, 0.15]]
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Normal volatilities\n,1Y,5Y\n1Y,62,79\n", "give Black volatilities"),
        (",1Y,5Y\n1Y,0.0062,0.0079\n", "may be normal ones as decimals"),
        ("Tenor,1Y,5Y\n1Y,22,19\n", "may name the rows or the columns"),
        ("expiry,tenor,vol\n1,5,22\n12M,5,21\n", "row 3.*repeats"),
        ("expiry,tenor,vol\n1,5,22\n2,5,21\n3,5,-20\n", "row 4.*not a volatility"),
        ("Date,Index\n2020-01,100\n", "found no table of volatilities"),
    ],
)
def test_refused_volatilities(file, content, message):
    with pytest.raises(InputError, match=message):
        read_swaption_volatilities(file(content))
