"""Levels, returns and changes over a year, as publishers label them. The numbers are made up."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from replication import InputError, read_index
from replication.errors import DataWarning
from replication.indices import bundled_names

MONTHS = pd.period_range("2005-01", periods=120, freq="M")
pytestmark = pytest.mark.filterwarnings("error")


def levels(seed=1, drift=0.006, noise=0.003):
    steps = np.random.default_rng(seed).normal(drift, noise, len(MONTHS))
    return pd.Series(100 * np.exp(steps.cumsum()), MONTHS).round(2)


def changes(lag, **options):
    return (100 * levels(**options).pct_change(lag)).dropna().round(2)


def table(heading, series, title=""):
    rows = "".join(f"{month};{value}\n" for month, value in series.items())
    return f"{title}\n\nDate;{heading}\n{rows}".lstrip()


def long_table(label, series, name="Measure"):
    """Beside an unrelated index, so that only the label can tell."""
    parts = {"Index": levels(seed=9), label: series}
    rows = (f"{k};{month};{v}\n" for k, part in parts.items() for month, v in part.items())
    return f"{name};Date;Value\n" + "".join(rows)


def assert_compounds_back(index):
    np.testing.assert_allclose(index.levels / 100, levels() / levels().iloc[0], rtol=2e-3)


YEARLY = [
    "Annual rate of change", "Growth rate, over 1 year", "Y/Y %", "12-month percentage change",
    "Percentage Change from Corresponding Quarter of Previous Year",
    "Year-on-year changes, in per cent",
    "Variación anual", "Tasa interanual", "Var. em 12 meses (%)", "Taxa de variação homóloga",
    "Variação acumulada em 12 meses", "Glissement annuel", "Évolution sur un an",
    "Variazioni tendenziali", "Veränderung zum Vorjahresmonat",
    "Ontwikkeling t.o.v. een jaar eerder",
    "Ændring i forhold til samme kvartal året før (pct.)", "Förändring från föregående år",
    "Vuosimuutos (%)", "Zmiana r/r", "Meziroční změna", "Yıllık Değişim", "Ετήσια μεταβολή",
    "Изменение за 12 месяцев, г/г", "前年同月比(%)", "同比涨幅", "전년동월대비 증감률", "RCH_A",
    "AGRWTH", "CSUSHPINSA_PC1", "QGBN368BIS", "PCH_SM", "PCH_M12", "% chg yr ago", "按年變動百分率",
]  # fmt: skip


@pytest.mark.parametrize("label", YEARLY)
def test_labelled_changes_over_a_year_are_neither_levels_nor_returns(write, label):
    # Too few for their autocorrelation to tell, and all above zero.
    few = changes(12)[:10]
    for content, options in (
        (table(label, few), {}),
        (table("Value", few, title=label), {}),
        (long_table(label, few), {"where": {"Measure": label}}),
    ):
        for reading in ({}, {"returns": True}):
            with pytest.raises(InputError, match="year-on-year"):
                read_index(write(content), **options, **reading)
    with pytest.raises(InputError, match="year-on-year"):
        read_index(write(table(label, few)), returns=True, unit="percent")


@pytest.mark.parametrize(
    "label",
    [
        "Monthly change (%)", "Variación mensual", "Var. mensal (%)", "Veränderung zum Vormonat",
        "Changes compared to the previous period (%)", "前月比", "环比", "MoM", "X_PCH",
        "Variazioni congiunturali",
    ],
)  # fmt: skip
def test_changes_over_a_period_are_returns_and_not_levels(write, label):
    path = write(table(label, changes(1), title="Prices: index and annual change"))
    assert_compounds_back(read_index(path, returns=True))
    with pytest.raises(InputError, match="give `returns=True`"):
        read_index(write(table(label, changes(1).abs() + 0.1)))


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        ("Variación en lo que va de año", "year to date"),
        ("3m on 3m change", "three months"),
        ("Quarterly change", "three months"),
        ("Monthly change, annualised", "annualised"),
        ("Cumulative return", "accumulated"),
    ],
)
def test_changes_over_other_spans(write, label, cause):
    with pytest.raises(InputError, match=cause):
        read_index(write(table(label, changes(3))), returns=True)


def test_in_an_annual_series_a_change_over_a_year_is_a_return(write):
    content = "Year,Annual change (%)\n2001,5\n2002,-2\n2003,4\n"
    assert read_index(write(content), returns=True).levels.iloc[-1] == pytest.approx(107.016)


@pytest.mark.parametrize(
    "label", ["Same month of the previous year = 100", "上年同月=100", "rok do roku=100"]
)
def test_a_ratio_to_the_year_before_is_no_level(write, label):
    with pytest.raises(InputError, match="year-on-year"):
        read_index(write(table(label, 100 + changes(12))))


@pytest.mark.parametrize("label", ["Index, previous month = 100", "上月=100"])
def test_ratios_to_the_period_before_are_chained(write, label):
    path = write(table(label, 100 + changes(1)))
    with pytest.raises(InputError, match="give `returns=True`"):
        read_index(path)
    assert_compounds_back(read_index(path, returns=True))


def test_changes_as_large_and_smooth_as_an_index(write):
    fast = changes(12, drift=0.045)
    assert fast.min() > 50
    label = "Annual rate of change"
    with pytest.raises(InputError, match=r"year-on-year.*where={'Measure': 'Index'}"):
        read_index(write(long_table(label, fast)), where={"Measure": label})


@pytest.mark.parametrize("is_turned", [False, True])
def test_another_series_betrays_changes_in_any_language(write, is_turned):
    frame = pd.DataFrame({"Mynegai": levels(), "Newid": changes(12)})[:24]
    path = write((frame.T if is_turned else frame).to_csv())
    for returns in (False, True):
        with pytest.raises(InputError, match=r"year-on-year.*`column='Mynegai'`"):
            read_index(path, column="Newid", returns=returns)


def test_a_title_or_a_section_above_dates_that_run_across(write):
    few = changes(12)[:8]
    dates, values = (",".join(map(str, part)) for part in (few.index, few))
    for content in (
        f"Unit of measure,,Annual rate of change\n\nTIME,{dates}\nNorth,{values}\n",
        f",{dates}\nVariación anual\nNorth,{values}\n",
        f"UNIT_MEASURE,Area,{dates}\n771,North,{values}\n",
    ):
        with pytest.raises(InputError, match="year-on-year"):
            read_index(write(content), column="North")


def test_measures_one_after_another_across_the_top(write):
    parts = {"Índice": levels()[:12], "Variación anual": changes(12)[:12]}
    measures = ",".join(name + "," * 11 for name in parts)
    dates = ",".join(map(str, [*MONTHS[:12]] * 2))
    values = ",".join(str(value) for part in parts.values() for value in part)
    path = write(f",{measures}\n,{dates}\nGeneral,{values}\n")
    assert len(read_index(path, where={"row 1": "Índice"})) == 12
    with pytest.raises(InputError, match=r"year-on-year.*'row 1': 'Índice'"):
        read_index(path, where={"row 1": "Variación anual"}, returns=True)


def test_the_name_of_a_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, series in {"Index": levels(), "Annual % change": changes(12)[:9]}.items():
            series.rename("North").rename(str).to_excel(book, sheet_name=name)
    with pytest.raises(InputError, match=r"year-on-year.*`sheet='Index'`"):
        read_index(tmp_path / "a.xlsx", sheet=2)


@pytest.mark.parametrize("label", ["Var", "Mom", "M:NL:A:A:1", "RPP.M.M.N"])
def test_a_name_or_a_key_is_not_a_change(write, label):
    assert len(read_index(write(long_table(label, levels(), "Area")), where={"Area": label})) == 120


@pytest.mark.parametrize(
    ("heading", "title"),
    [
        ("Index", "House prices: annual change"),
        ("North", "House price index and annual change (%)"),
        ("Total return index", "Annual returns"),
        ("Capital growth", ""),
        ("Index (2005=100), annual weights", ""),
        ("12-month moving average price", "Year-on-year changes are in table 2"),
    ],
)
@pytest.mark.parametrize("base", [100, 1])
def test_an_index_is_not_refused_for_a_mention(write, heading, title, base):
    series = (base * levels() / levels().iloc[0]).round(5)
    assert list(read_index(write(table(heading, series, title))).levels) == list(series)


@pytest.mark.parametrize("name", bundled_names())
@pytest.mark.parametrize("frequency", "MQ")
def test_the_numbers_alone_tell_smooth_returns_from_overlapping_changes(name, frequency):
    index = read_index(name, frequency=frequency)
    returns = index.levels.pct_change().dropna().rename("x")
    rebuilt = read_index(returns, returns=True).levels
    np.testing.assert_allclose(rebuilt / 100, index.levels / index.levels.iloc[0])
    yearly = 100 * index.levels.pct_change(index.periods_per_year).dropna().rename("x")
    with pytest.raises((InputError, DataWarning), match="autocorrelation"):
        read_index(yearly, returns=True)


def test_smooth_returns_under_a_title_that_mentions_annual_change(write):
    returns = 100 * read_index("case-shiller-10").levels.pct_change().dropna().round(6)
    index = read_index(write(table("US", returns, "Prices and their annual change")), returns=True)
    assert len(index) == len(returns) + 1


def test_a_unit_overrules_the_numbers_with_a_warning(write):
    with pytest.warns(DataWarning, match="year-on-year"):
        read_index(write(table("x", changes(12))), returns=True, unit="percent")


def test_logarithms_are_not_levels(write):
    with pytest.raises(InputError, match="logarithm"):
        read_index(write(table("Log price", np.log(levels()))))


@pytest.mark.parametrize("unit", [None, "percent", "fraction"])
def test_a_cell_shown_as_per_cent_holds_a_fraction(tmp_path, unit):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    for name, shown, scale in (("A&B", "0.0%", 1), ("Printed", '0.0"%"', 100)):
        sheet = book.create_sheet(name)
        sheet.append(["Year", "Return (%)"])
        for row, value in enumerate([0.45, 0.38, 0.52], 2):
            sheet.append([2000 + row, scale * value])
            sheet.cell(row, 2).number_format = shown
    book.save(tmp_path / "a.xlsx")
    for name, given in (("A&B", unit), ("Printed", "percent")):
        index = read_index(tmp_path / "a.xlsx", sheet=name, returns=True, unit=given)
        assert index.levels.iloc[1] == pytest.approx(145)


def test_per_cent_cells_of_an_open_document(tmp_path):
    from odf import opendocument, table

    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    for year, value in enumerate([0.45, 0.38, 0.52], 2001):
        sheet.addElement(row := table.TableRow())
        row.addElement(table.TableCell(valuetype="float", value=year))
        row.addElement(table.TableCell(valuetype="percentage", value=value))
    document.spreadsheet.addElement(sheet)
    document.save(tmp_path / "a.ods")
    assert read_index(tmp_path / "a.ods", returns=True).levels.iloc[1] == pytest.approx(145)


def test_large_changes_whose_heading_spells_out_per_cent(write):
    inflation = changes(12, drift=0.06)
    with pytest.raises(InputError, match="year-on-year"):
        read_index(write(table("Konut Fiyat Endeksi - Yıllık Yüzde Değişim", inflation)))


def test_eurostat_codes_of_other_spans(write):
    for unit, cause in (("RT12", "year-on-year"), ("RCH_A3", "several years")):
        content = long_table(unit, changes(12)[:10], "unit")
        with pytest.raises(InputError, match=cause):
            read_index(write(content), where={"unit": unit}, returns=True)
    content = long_table("PCH_PRE", changes(1), "unit")
    assert_compounds_back(read_index(write(content), where={"unit": "PCH_PRE"}, returns=True))


def test_changes_in_points_are_not_returns(write):
    points = levels().diff().dropna().round(2)
    for heading in ("Change in index points", "CSUSHPINSA_CHG"):
        with pytest.raises(InputError, match="in index points"):
            read_index(write(table(heading, points)), returns=True)
    both = pd.DataFrame({"Index": levels(), "A": points, "B": changes(1)})
    with pytest.raises(InputError, match=r"in index points.*`column='Index'`"):
        read_index(both, column="A", returns=True)
    assert_compounds_back(read_index(both, column="B", returns=True))
