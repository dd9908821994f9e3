"""Each flag or argument that a refusal or a warning suggests must lead to a reading."""

import argparse
import ast
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from replication import InputError, Market, read_index
from replication._commands import sources
from replication.cli import main
from replication.contracts import read_portfolio
from replication.errors import DataWarning
from replication.indices import read_quotes
from replication.publishing import build
from replication.publishing._inputs import check_inputs
from replication.rates import read_rates, read_swaption_volatilities

MADE_UP = Path(__file__).parent / "made_up"
MONTHS = list(map(str, pd.period_range("2010-01", periods=36, freq="M")))
LEVELS = [round(100 + n / 2 + n % 3 / 10, 1) for n in range(36)]
QUARTER_STARTS = [f"{year}-{month:02d}" for year in (2008, 2009) for month in (1, 4, 7, 10)]
DAYS = [f"{day:%Y-%m-%d}" for day in pd.bdate_range("2020-01-01", "2020-07-31")]
SWITCHES = r"returns|(?:rates-|quotes-)?(?:day|month)-first"
VALUED = r"(?:rates-|quotes-)?(?:start|end|frequency|unit|kind|where|column|sheet|calendar|tenor)"
FLAG = rf"--(?:{SWITCHES})\b|--{VALUED} (?:'[^']+'|(?!(?:or|and|one|to)\b)[\w=.-]*\w)"


def dated(dates, values=LEVELS, header="Date,Index"):
    return header + "\n" + "".join(f"{d},{v}\n" for d, v in zip(dates, values * 9, strict=False))


def without(*positions):
    return dated([month for at, month in enumerate(MONTHS) if at not in positions])


def with_value(position, value):
    return dated(MONTHS, [value if at == position else v for at, v in enumerate(LEVELS)])


REFUSED = {
    **{f"gaps at {at}": (without(*at), []) for at in [(1,), (5,), (34,), (1, 20), (5, 6, 34)]},
    **{f"zero at {at}": (with_value(at, 0), []) for at in (1, 9, 34, 35)},
    **{f"negative at {at}": (with_value(at, -3), []) for at in (0, 9)},
    "years, then months": (dated([f"{y}-01" for y in range(2001, 2010)] + MONTHS), []),
    "year ends, then months": (dated([f"{y}-12" for y in range(2001, 2010)] + MONTHS), []),
    "months, then years": (dated(MONTHS + [f"{y}-12" for y in range(2013, 2019)]), []),
    "quarters, then months": (dated(QUARTER_STARTS + MONTHS), []),
    "one year among months": (dated([*MONTHS, "2011"]), []),
    "years among months": (dated([*MONTHS, "2010", "2011"]), []),
    "a month with no close": (dated([d for d in DAYS if not "2020-04-05" < d < "2020-05"]), []),
    "returns": (dated(MONTHS, [0.5, -0.3, 0.9, 0.2, 1.1] * 8, "Date,Return"), []),
    "returns of no clear unit": (dated(MONTHS, [0.15, -0.1] * 18), ["--returns"]),
    "long": (dated(sorted(MONTHS * 2), ["N,1.5", "S s,2.5"] * 36, "Date,Area,Index"), []),
    "small rate": ("Date,Rate\n2020-01,0.05\n2020-02,0.04\n", ["--rates"]),
    "large rate": ("Date,Rate\n2020-01,150\n2020-02,140\n", ["--rates"]),
    "rate of no kind": ("Tenor,Rate\n1,4\n5,9\n10,12\n", ["--rates"]),
    "rate of no tenor": ("Date,Bond yield\n2020-01,2.5\n2020-02,2.4\n", ["--rates"]),
    "forward rates": ("Tenor,Forward\n1,4\n5,4.5\n", ["--rates"]),
    "quotes of no kind": ("Maturity,Bid,Ask\n1,-2.5,-1.5\n", ["--quotes"]),
    "quotes of no unit": ("Maturity,Spread\n1,0.5\n", ["--quotes"]),
    "riskless rate of no unit": ("Maturity,Forward,Rate\n1,101,0.4\n", ["--quotes"]),
    "quotes of no order": ("Date,Maturity,Forward\n01/02/2020,1,101\n", ["--quotes"]),
    **{
        name: ((MADE_UP / name).read_bytes(), flags)
        for name, flags in {
            "annual_then_monthly.csv": [],
            "half_years_wide.csv": ["--where", "Series=H:XB"],
            "roc_years_big5.csv": [],
            "side_by_side_mixed.csv": ["--column", "Nominal price"],
            "yoy_positive_as_levels.csv": ["--where", "unit=CHG_A"],
            "yoy_spanish_label.csv": ["--where", "Medida=Variación anual", "--returns"],
            "yoy_twelve_months_pt.xlsx": ["--column", "12 meses", "--returns"],
        }.items()
    },
}


def remedies(message):
    return [shlex.split(found[0]) for found in re.finditer(rf"(?:{FLAG})(?: (?:{FLAG}))*", message)]


@pytest.mark.parametrize("name", REFUSED)
def test_each_remedy_works(write, capsys, name):
    content, flags = REFUSED[name]
    path = str(write(content, "a"))
    assert main(["inspect", *flags, path]) == 2
    offered = remedies(capsys.readouterr().err)
    assert offered
    for remedy in offered:
        # Another series takes the place of the one asked for, with all its flags.
        kept = [] if "yoy" in name else flags
        assert main(["inspect", *remedy, *kept, path]) == 0, (remedy, capsys.readouterr().err)


@pytest.mark.parametrize("at", [1, 18, 35])
def test_each_way_round_a_rebasing_works(write, capsys, at):
    path = str(write(dated(MONTHS, [v * (1 + (n < at)) for n, v in enumerate(LEVELS)])))
    main(["inspect", path])
    offered = remedies(capsys.readouterr().err)
    assert offered
    for remedy in offered:
        assert main(["inspect", path, *remedy]) == 0
        assert "rebasing" not in capsys.readouterr().err


@pytest.mark.parametrize("values", ["0.0062,0.0079", "1.5,1.7", "62,79"])
def test_each_unit_offered_for_volatilities_is_accepted(write, values):
    path = write(f"Expiry,1Y,5Y\n1Y,{values}\n")
    with pytest.raises(InputError, match="`unit='") as refusal:
        read_swaption_volatilities(path)
    for remedy in keywords(refusal.value):
        assert len(read_swaption_volatilities(path, **remedy)) == 2


def keywords(message):
    """Each remedy that has values, parsed as if it were pasted into a call."""
    assert "--" not in str(message)
    calls = [ast.parse(f"f({code})") for code in re.findall(r"`(\w+=[^`]+)`", str(message))]
    return [
        {word.arg: ast.literal_eval(word.value) for word in call.body[0].value.keywords}
        for call in calls
        if "..." not in ast.unparse(call)
    ]


def reader_and_options(flags):
    if flags in (["--rates"], ["--quotes"]):
        return read_rates if flags == ["--rates"] else read_quotes, {}
    parser = argparse.ArgumentParser()
    sources.add_index_flags(parser)
    return read_index, sources.index_options(parser.parse_args(flags))


def offered_by(function, *arguments, **options):
    with pytest.raises(InputError) as refusal:
        function(*arguments, **options)
    assert not hasattr(refusal.value, "__notes__")
    offered = keywords(refusal.value)
    assert offered, refusal.value
    return offered


@pytest.mark.filterwarnings("ignore::replication.errors.DataWarning")
@pytest.mark.parametrize("name", REFUSED)
def test_each_remedy_works_in_python(write, capsys, name):
    content, flags = REFUSED[name]
    path = write(content, "a")
    read, options = reader_and_options(flags)
    offered = offered_by(read, path, **options)
    for remedy in offered:
        read(path, **({} if "yoy" in name else options) | remedy)
    main(["inspect", *flags, str(path)])
    assert len(offered) == len(remedies(capsys.readouterr().err))


def test_each_way_round_a_rebasing_works_in_python(write):
    path = write(dated(MONTHS, [v * (1 + (n < 18)) for n, v in enumerate(LEVELS)]))
    with pytest.warns(DataWarning) as caught:
        read_index(path)
    assert [len(read_index(path, **remedy)) for remedy in keywords(caught[0].message)] == [18, 18]


def test_a_suggested_where_keeps_the_labels_that_were_given(write):
    rows = [
        f"{month},{area},{kind},{measure},{value}\n"
        for month, before, level in zip(MONTHS[12:], LEVELS, LEVELS[12:], strict=False)
        for area in ("North", "South")
        for kind in ("Flats", "Houses")
        for measure, value in (("Index", level), ("Annual change", 100 * (level / before - 1)))
    ]
    path = write("Date,Area,Kind,Measure,Value\n" + "".join(rows))
    chosen = {"Area": "South", "Kind": "Flats"}
    for given in ({}, {"measure": "Annual change"}):
        (remedy,) = offered_by(read_index, path, where=chosen | given)
        assert remedy == {"where": chosen | {"Measure": "Index"}}
        assert list(read_index(path, **remedy).levels) == LEVELS[12:]


def test_a_market_names_the_dictionary_that_holds_a_readers_options(write):
    returns, rates = write(REFUSED["returns"][0]), write(dated(MONTHS, [0.05] * 36), "r.csv")
    (remedy,) = offered_by(Market.load, returns)
    assert remedy == {"read_options": {"returns": True}}
    units = offered_by(Market.load, returns, rates=rates, **remedy)
    markets = [Market.load(returns, rates=rates, **remedy, **unit) for unit in units]
    assert [market.rates.yields.iloc[0, 0] for market in markets] == pytest.approx(
        [5e-4, 5e-2, 5e-6]
    )
    assert offered_by(read_index, returns) == [{"returns": True}]


def test_a_markets_notices_name_its_own_arguments(write):
    path = write(dated(MONTHS))
    offered = keywords(" ".join(Market.load(path).notices))
    assert offered == [{"rates": "FILE"}, {"rates": "treasury"}, {"total_return": True}]
    assert not keywords(" ".join(Market.load(path, **offered[1], **offered[2]).notices))


@pytest.mark.parametrize(("name", "case"), [("index", "returns"), ("quotes", "quotes of no unit")])
def test_a_build_names_its_parameters(write, tmp_path, name, case):
    given = {name: str(write(REFUSED[case][0]))}
    for remedy in offered_by(build, tmp_path / "out", given):
        assert list(remedy) == ["parameters"]
        assert check_inputs(given | remedy["parameters"])


def test_a_page_gets_the_notices_that_its_notebook_would_show(write):
    path = str(write("Maturity,Forward\n1,101\n"))
    assert check_inputs({"quotes": path}, for_page=True) == list(read_quotes(path).notices)


def test_a_portfolio_names_its_own_where(write):
    path = write("contract,expiry,units,strike,ccy\nput,2024-06,1,9,USD\nput,2024-06,1,9,EUR\n")
    assert offered_by(read_portfolio, path) == [{"where": {"COLUMN": "VALUE"}}]
    assert len(read_portfolio(path, where={"ccy": "USD"})) == 1


def test_volatilities_are_not_offered_an_option_that_their_reader_lacks(write):
    with pytest.raises(InputError, match="found no") as refusal:
        read_swaption_volatilities(write(REFUSED["roc_years_big5.csv"][0]))
    assert not keywords(refusal.value)
