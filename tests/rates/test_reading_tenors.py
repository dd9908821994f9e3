"""Tenors and kinds from publishers' codes and descriptions. The rates are made up."""

import json

import openpyxl
import pandas as pd
import pytest

from replication import InputError
from replication.rates import read_rates, read_swaption_volatilities


@pytest.fixture
def read(tmp_path):
    def reading(content, reader=read_rates, **options):
        (tmp_path / "a.csv").write_text(content)
        return reader(tmp_path / "a.csv", **options)

    return reading


def history(*headings, above=""):
    values = ",".join(f"{2 + n / 10}" for n in range(len(headings)))
    return f"{above}Date,{','.join(headings)}\n2021-01,{values}\n2021-02,{values}\n"


@pytest.mark.parametrize(
    ("heading", "years", "kind"),
    [
        ("DGS10", 10, "par"), ("DGS3MO", 0.25, "par"), ("GS1", 1, "par"), ("GS1M", 1 / 12, "par"),
        ("dgs30", 30, "par"), ("WGS5YR", 5, "par"), ("TB6MS", 0.5, "par"), ("DTB1YR", 1, "par"),
        ("DTB4WK", 4 / 52, "par"), ("USD12MD156N", 1, "par"), ("IRLTLT01GBM156N", 10, "par"),
        ("IR3TIB01GBM156N", 0.25, "par"), ("FEDFUNDS", 1 / 365, "par"), ("THREEFY7", 7, "zero"),
        ("SVENY10", 10, "zero"), ("SVENPY05", 5, "par"), ("RIFLGFCY02_N.B", 2, "par"),
        ("RIFLGFCM06_N.M", 0.5, "par"), ("YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_1Y6M", 1.5, "zero"),
        ("FM.M.U2.EUR.RT.MM.EURIBOR6MD_.HSTA", 0.5, "par"), ("IUDMNPY", 10, "par"),
        ("IUMASNZC", 5, "zero"), ("IUDLNZC", 20, "zero"), ("ZC1000YR", 10, "zero"),
        ("V39055", 10, "par"), ("BD.CDN.2YR.DQ.YLD", 2, "par"), ("Ten-year bond", 10, "par"),
        ("Rendite 5 Jahre", 5, "par"), ("Taux à 10 ans", 10, "par"), ("Bono a 3 años", 3, "par"),
        ("GS10_20210501", 10, "par"), ("MORTGAGE30US", 30, "par"), ("LTINT", 10, "par"),
        ("SOFR180DAYAVG", 180 / 365, "par"), ("IRT_M12", 1, "par"), ("MCBY", 10, "par"),
        ("IRS.M.DE.L.L40.CI.0000.EUR.N.Z", 10, "par"), ("GB10YT=RR", 10, "par"),
        ("^TNX", 10, "par"), ("m6", 0.5, "par"), ("Rate 1", 0.25, "par"),
        ("10年", 10, "par"), ("Rate", 0.25, "par"),
    ],
)  # fmt: skip
def test_one_rate(read, heading, years, kind):
    rates = read(history(heading))
    assert (list(rates.yields), rates.kind) == ([pytest.approx(years)], kind)


@pytest.mark.parametrize(
    "content",
    [
        history("X1A", above="Treasury yield, 1-year\n\n"),
        history("X1A", above="Series Description,Yield at 1-year maturity\nUnit:,Percent\n"),
        history("X1A", above="SERIES\nid,label\nX9Z,5 year\nX1A,1 year\n\nOBSERVATIONS\n"),
        "Date,Title,Value\n2021-01,1-year yield,2.5\n2021-02,1-year yield,2.6\n",
        "Name,2021-01,2021-02,2021-03\n12-month Euribor,2.5,2.6,2.7\n",
        json.dumps(
            {
                "seriesDetail": {"X1A": {"label": "1 year"}},
                "observations": [{"d": f"2021-0{m}", "X1A": {"v": "2.5"}} for m in (1, 2)],
            }
        ),
    ],
    ids=["title", "description", "key to codes", "label column", "row label", "JSON"],
)
def test_a_tenor_that_is_only_described(read, content):
    assert list(read(content).yields) == [1]


@pytest.mark.parametrize(
    "title", ["The last 10 years", "Loans of 1 to 5 years", "12-month average"]
)
def test_other_lengths_of_time_are_no_tenor(read, title):
    assert list(read(history("Rate", above=f"{title}\n\n")).yields) == [0.25]


@pytest.mark.parametrize(
    "heading",
    ["GT10", "Long-term government bond yield", "GDBR10 Index", "Yield_10", "DAAA", "V122487"],
)
def test_a_rate_that_may_be_long_needs_its_tenor(read, heading):
    with pytest.raises(InputError, match="`tenor='10Y'`"):
        read(history(heading))
    assert list(read(history(heading), tenor="10Y").yields) == [10]


def test_tenors_given_for_a_curve(read):
    rates = read(history("A", "B", "C"), tenor="6M,2,10Y", kind="zero")
    assert rates.yields.iloc[0].to_dict() == pytest.approx({0.5: 0.02, 2: 0.021, 10: 0.022})
    assert read(history("DGS1", "DGS5"), tenor=5).yields.iloc[0].to_dict() == {5: 0.021}
    for tenor, message in (("1,2", "2 tenors for 3 columns"), ("soon", "length of time")):
        with pytest.raises(InputError, match=message):
            read(history("A", "B", "C"), tenor=tenor)


@pytest.mark.parametrize(("kind", "first"), [(None, 0.025), ("zero", 0.025), ("par", 0.023)])
def test_one_curve_of_the_several_in_a_file(read, kind, first):
    codes = ("BETA0", "SVENF01", "SVENF02", "SVENPY01", "SVENPY02", "SVENY01", "SVENY02")
    rates = read(history(*codes), kind=kind)
    assert rates.kind == (kind or "zero")
    assert rates.yields.iloc[0].to_dict() == pytest.approx({1: first, 2: first + 0.001})


def test_a_long_table_of_codes(read):
    codes = {"SR_3M": 1.5, "SR_10Y": 2.5, "IF_10Y": 9.5, "BETA0": 7.5}
    rows = [f"{code},2021-0{m},{rate}\n" for code, rate in codes.items() for m in (1, 2)]
    rates = read("DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE\n" + "".join(rows))
    assert (rates.kind, rates.yields.iloc[1].to_dict()) == ("zero", {0.25: 0.015, 10: 0.025})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (history("1Y", "5Y", above="Instantaneous forward curve\n\n"), "forward"),
        (history("1Y", "5Y", above="Terminzinssätze\n\n"), "forward"),
        (history("1Y", "5Y", above="Spot and forward curves\n\n"), "forward"),
        (history("1Y", "5Y", above="Implied inflation spot curve\n\n"), "inflation"),
        (history("SVENF01", "SVENF05"), "forward"),
        (history("IUDMNIF"), "forward"),
        (history("5y5y"), "forward"),
        (history("1y1y", "2y1y"), "forward"),
        ("Date,Curve,Rate\n2021-01,INS_FWD,2.5\n2021-02,INS_FWD,2.6\n", "forward"),
    ],
)
def test_what_is_not_a_yield(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
    assert any(message in notice for notice in read(content, kind="zero").notices)


def test_a_sheet_named_spot_does_not_make_its_curve_nominal(tmp_path):
    def curve(title):
        book = openpyxl.Workbook()
        book.active.title = "4. spot curve"
        for row in ([title], [], ["years:", 1, 5], ["2021-01", 2.1, 2.5], ["2021-02", 2.2, 2.6]):
            book.active.append(row)
        book.save(tmp_path / "a.xlsx")
        return " ".join(read_rates(tmp_path / "a.xlsx").notices)

    with pytest.raises(InputError, match="rates of inflation"):
        curve("UK implied inflation spot curve")
    assert "real yields" in curve("UK implied real spot curve")
    assert "seem to be" not in curve("UK nominal spot curve")


def test_bare_headings_that_count_months(read):
    with pytest.raises(InputError, match=r"`tenor='3M,6M,12M,60M'`"):
        read(history("3", "6", "12", "60"))
    assert list(read(history("3", "6", "12", "60"), tenor="3M,6M,12M,60M").yields) == [
        0.25, 0.5, 1, 5,
    ]  # fmt: skip
    assert list(read(history("3", "5", "6", "12")).yields) == [3, 5, 6, 12]


def test_a_heading_outweighs_the_title(read):
    assert read(history("Spot 1Y", "Spot 5Y", above="Yields and breakeven\n\n")).kind == "zero"
    assert read(history("Spot 1Y", "Spot 5Y", above="Spot and forward curves\n\n")).kind == "zero"


def test_an_empty_cell_in_a_history_of_curves_is_noticed(read):
    rates = read("Date,1Y,5Y,10Y\n2021-01,1.1,1.5,2\n2021-02,1.1,,2\n")
    assert any("empty cell" in n and "5-year rate of 2021-02" in n for n in rates.notices)


@pytest.mark.parametrize("header", ["Date,Rate", "Effective date,Rate"])
def test_each_change_of_a_policy_rate_holds_until_the_next(read, header):
    rates = read(f"{header}\n2020-01-15,2\n2020-03-11,1.75\n2020-03-19,1.1\n2020-06-04,1.25\n")
    assert list(rates.yields.index) == list(pd.period_range("2020-01", "2020-06", freq="M"))
    assert list(100 * rates.yields[0.25]) == pytest.approx([2, 2, 1.1, 1.1, 1.1, 1.25])


def test_a_market_rate_on_odd_days_is_not_held(read):
    rates = read("Date,Rate\n2020-01-15,2.013\n2020-03-11,1.77\n2020-03-19,1.12\n2020-06-04,1.26\n")
    assert list(map(str, rates.yields.index)) == ["2020-01", "2020-03", "2020-06"]
    assert rates.yields.iloc[1, 0] == pytest.approx(0.0112)


def test_a_total_under_a_curve(read):
    assert list(read("Tenor,Zero\n1Y,3\n5Y,3.5\nAverage,3.25\n").yields) == [1, 5]


def test_unlabelled_volatilities_that_may_be_basis_points(read):
    grid = "Expiry,1Y,5Y\n1Y,62,79\n5Y,71,74\n"
    with pytest.raises(InputError, match="basis points"):
        read(grid, read_swaption_volatilities)
    for content, options in ((grid, {"unit": "percent"}), ("Black vols\n" + grid, {})):
        assert read(content, read_swaption_volatilities, **options)["volatility"][0] == 0.62


def test_other_signs_of_normal_volatilities(read, tmp_path):
    with pytest.raises(InputError, match="normal ones as decimals"):
        read("Expiry,1Y,5Y\n1Y,0.0062,0.0079\n", read_swaption_volatilities)
    doubtful = read("Expiry,1Y,5Y\n1Y,0.62,0.79\n", read_swaption_volatilities)
    assert any("not a normal one" in notice for notice in doubtful.attrs["notices"])
    for name in ("normal_vols", "log_normal_vols"):
        (tmp_path / f"{name}.csv").write_text("Expiry,1Y,5Y\n1Y,22,25\n")
    with pytest.raises(InputError, match="basis points"):
        read_swaption_volatilities(tmp_path / "normal_vols.csv")
    assert read_swaption_volatilities(tmp_path / "log_normal_vols.csv")["volatility"][0] == 0.22
