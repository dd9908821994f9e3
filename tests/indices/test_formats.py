"""One made-up series in other containers, scripts, languages and calendars."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pandas as pd
import pytest
from babel.dates import format_date

from replication import InputError, read_index
from replication._reading import sheet
from replication._reading.values.languages import calendar_words

MONTHS = pd.period_range("2015-01", "2016-12", freq="M")
QUARTERS = pd.period_range("2015Q1", periods=24, freq="Q")
LEVELS = [round(100 + 0.7 * n + n % 3 / 10, 1) for n in range(24)]
CSV = "Date,Index\n" + "".join(f"{m},{v}\n" for m, v in zip(MONTHS, LEVELS, strict=True))


def assert_whole(index, periods=MONTHS):
    assert index.levels.to_dict() == dict(zip(periods, LEVELS, strict=True))


def rows(dates, header="Date;Index"):
    return header + "\n" + "".join(f"{d};{v}\n" for d, v in zip(dates, LEVELS, strict=True))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def saved(method, frame=None, **options):
    content = io.BytesIO()
    plain = pd.DataFrame({"date": MONTHS.to_timestamp(), "hpi": LEVELS})
    getattr(plain if frame is None else frame(plain), method)(content, **options)
    return content.getvalue()


def cube(version=2, is_sparse=False):
    dimensions = {
        "geo": {
            "label": "Country",
            "category": {"index": {"XB": 1, "XA": 0}, "label": {"XA": "Aland", "XB": "Bland"}},
        },
        "unit": {"category": {"label": {"I15": "Index, 2015=100"}}},
        "time": {"category": {"index": [f"{m.year}M{m.month:02d}" for m in MONTHS]}},
    }
    layout = {"id": list(dimensions), "size": [2, 1, 24]}
    values = [None] * 3 + [50.5] * 21 + LEVELS
    if is_sparse:
        values = {str(at): value for at, value in reversed(list(enumerate(values))) if value}
    if version == 1:
        return json.dumps({"dataset": {"dimension": dimensions | layout, "value": values}})
    return json.dumps({"class": "dataset", "dimension": dimensions, "value": values} | layout)


def fred(units="lin"):
    asked = {"realtime_start": "2020-05-01", "realtime_end": "2020-05-01"}
    values = zip(pd.period_range("2014-12", "2016-12", freq="M"), [".", *LEVELS], strict=True)
    observations = [asked | {"date": f"{m}-01", "value": str(v)} for m, v in values]
    return json.dumps(asked | {"units": units, "count": 25, "observations": observations})


RECORDS = [{"d": str(m), "V1": {"v": v}} for m, v in zip(MONTHS, LEVELS, strict=True)]
CONTAINERS = {
    "gzip": (lambda: gzip.compress(CSV.encode()), {}),
    "bzip2": (lambda: bz2.compress(CSV.encode()), {}),
    "xz": (lambda: lzma.compress(CSV.encode()), {}),
    "zip with its notes": (
        lambda: zipped({"d/": "", "d/a.csv": CSV, "a.txt": "Hi", "b": "%PDF-", "__MACOSX/a": CSV}),
        {},
    ),
    "a file of a zip": (lambda: zipped({"a.csv": CSV[:60], "b.csv": CSV}), {"sheet": "b.csv"}),
    "zipped workbook": (lambda: zipped({"a.xlsx": saved("to_excel", index=False)}), {"sheet": 1}),
    "JSON-stat 2": (cube, {"where": {"geo": "XB"}}),
    "JSON-stat by label": (lambda: cube(is_sparse=True), {"where": {"Country": "Bland"}}),
    "JSON-stat 1, label under code": (lambda: cube(1), {"where": {"geo": "Bland"}}),
    "FRED's JSON": (fred, {}),
    "records": (lambda: json.dumps([{"page": 1}, RECORDS]), {}),
    "a record a line": (lambda: "\n".join(map(json.dumps, RECORDS)), {}),
    "Parquet": (lambda: saved("to_parquet"), {}),
    "indexed Parquet": (lambda: saved("to_parquet", lambda f: f[["hpi"]].set_axis(MONTHS)), {}),
    "Stata": (lambda: saved("to_stata", write_index=False, convert_dates={"date": "tm"}), {}),
    "Stata 14, single precision": (
        lambda: saved("to_stata", lambda f: f.astype({"hpi": "float32"}), version=118), {},
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CONTAINERS)
def test_containers(write, name):
    make, options = CONTAINERS[name]
    content = make()
    assert_whole(read_index(write(content), **options))
    if name != "a record a line":
        with pytest.raises(InputError, match="cut short"):
            read_index(write(content[: len(content) * 2 // 3]), **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), "'a.csv', 'b.csv'; choose one with `sheet`"),
        (zipped({"a.zip": zipped({"a.csv": CSV})}), "'a.zip'.*unpack"),
        (zipped({}), "empty zip"),
        (fred("pc1"), "year-on-year"),
        ('{"error_code": 400, "error_message": "Bad Request."}', "error message.*Bad Request"),
        ('{"data": {"dataSets": [], "structure": {}}}', "SDMX-JSON"),
        (json.dumps({"a": RECORDS, "b": RECORDS}), "several lists"),
        (cube().replace("[2, 1, 24]", "[2, 1, 23]"), "not laid out"),
        (
            saved("to_stata", write_index=False, variable_labels={"hpi": "Annual change (%)"}),
            "year-on-year",
        ),
    ],
    ids=range(9),
)
def test_refused_containers(write, content, message):
    with pytest.raises(InputError, match=message):
        read_index(write(content))


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, lambda b: zipped({"a": b})])
def test_what_is_unpacked_is_held_to_the_limit(write, monkeypatch, pack):
    monkeypatch.setattr(sheet, "MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacked, and the limit is 1 MB"):
        read_index(write(pack(b"2020-01,100\n" * 200_000)))


LOCALES = "nl de fr es pt it ca ro sv da no fi et lv lt pl cs sk sl hu tr el ru uk id he ar"


@pytest.mark.parametrize("locale", LOCALES.split())
@pytest.mark.parametrize("pattern", ["LLLL y", "MMM-yy", "d MMMM y", "QQQQ y"])
def test_months_and_quarters_in_other_languages(write, locale, pattern):
    periods = QUARTERS if "Q" in pattern else MONTHS
    dates = [format_date(period.start_time, pattern, locale) for period in periods]
    if "Q" in pattern and locale == "ar":
        dates = [f"{period.year} Q{period.quarter}".translate({50: "٢"}) for period in periods]
    assert_whole(read_index(write(rows(dates))), periods)


@pytest.mark.parametrize(
    ("periods", "spelling"),
    [
        (MONTHS, "{y}년 {p.month:02d}월"),
        (MONTHS, "{y}年{p.month}月份"),
        (MONTHS, "平成{heisei}年{p.month}月"),
        (MONTHS, "H{heisei}.{p.month}.1"),
        (MONTHS, "民國{minguo}年{p.month}月"),
        (MONTHS, "Tháng {p.month}/{y}"),
        (QUARTERS, "{y}年第{p.quarter}四半期"),
        (QUARTERS, "{y}年{p.quarter}季度"),
        (QUARTERS, "{y}年{first}-{p.month}月期"),
        (QUARTERS, "{y}년 {p.quarter}분기"),
        (QUARTERS, "{y} {p.quarter}/4"),
        (QUARTERS, "{p.quarter}º trimestre de {y}"),
        (QUARTERS, "{p.quarter}. Vj. {y}"),
    ],
)
def test_other_ways_to_write_a_date(write, periods, spelling):
    dates = [
        spelling.format(
            p=p, y=p.year, heisei=p.year - 1988, minguo=p.year - 1911, first=p.month - 2
        )
        for p in periods
    ]
    assert_whole(read_index(write(rows(dates))), periods)


@pytest.mark.parametrize(
    ("calendar", "spelling"),
    [("minguo", "{y}年{m}月"), ("minguo", "{y}/{m:02d}"), ("buddhist", "{y}-{m:02d}")],
)
def test_other_calendars_are_named_and_then_read(write, calendar, spelling):
    shift = {"minguo": -1911, "buddhist": 543}[calendar]
    path = write(rows(spelling.format(y=m.year + shift, m=m.month) for m in MONTHS))
    with pytest.raises(InputError, match=f"`calendar='{calendar}'`"):
        read_index(path)
    assert_whole(read_index(path, calendar=calendar))


def test_foreign_months_in_a_column_or_a_row_of_their_own(write):
    names = [format_date(month.start_time, "LLLL", "pt") for month in MONTHS]
    dates = [f"{month.year};{name}" for month, name in zip(MONTHS, names, strict=True)]
    assert_whole(read_index(write(rows(dates, "Ano;Mês;Índice"))))
    grid = [["Ano", *names[:12]], [2015, *LEVELS[:12]], [2016, *LEVELS[12:]]]
    assert_whole(read_index(write("".join(";".join(map(str, row)) + "\n" for row in grid))))


def test_country_codes_are_not_foreign_months(write):
    codes = ["CZE", "MAR", "SAU", "NLD", "USA", "FRA", "DEU", "ITA", "ESP", "GBR", "JPN", "CAN"]
    content = "".join(f"{y},{code},{y - 1900}.5\n" for code in codes for y in (2001, 2002, 2003))
    assert read_index(write("year,iso,hpi\n" + content), where={"iso": "CZE"}).frequency == "A"


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("cp932", "不動産価格指数（住宅総合）"),
        ("gbk", "新建商品住宅价格指数"),
        ("cp950", "全國住宅價格指數"),
        ("cp949", "주택매매가격지수"),
        ("cp1251", "Индекс цен на жилье"),
        ("cp1253", "Δείκτης τιμών κατοικιών"),
        ("cp1250", "Wskaźnik cen mieszkań, ogółem"),
        ("cp1254", "Konut fiyatları, mevsim etkisinden arındırılmış"),
        ("cp1252", "Índice de preços da habitação, £"),
    ],
)
def test_code_pages(write, encoding, heading):
    index = read_index(write(rows(MONTHS, f"Date;{heading}").encode(encoding)))
    assert index.name == heading
    assert_whole(index)


def test_the_name_asked_for_settles_the_code_page(write):
    content = rows(MONTHS, "Date;Průměr").encode("cp1250")
    assert read_index(write(content), column="Průměr").name == "Průměr"


def test_full_width_digits(write):
    wide = {code: code + 0xFEE0 for code in map(ord, "0123456789.-")}
    assert_whole(read_index(write(CSV.translate(wide))))


@pytest.mark.parametrize("fall", ["2.5-", "▲2.5", "△ 2.5", "－２．５", "−2.5", "-2.5E+00"])
def test_other_minus_signs(write, fall):
    index = read_index(write(f"Year;Return\n2001;{fall}\n2002;4.0\n2003;3.5\n"), returns=True)
    assert index.levels.iloc[1] == 97.5


def test_small_numbers_with_exponents_are_not_dates(write):
    index = read_index(write("Year,Return\n2001,5.2E-02\n2002,3.1E-02\n"), returns=True)
    assert index.levels.iloc[1] == pytest.approx(105.2)


def test_a_plain_file_does_not_wait_for_other_languages(write):
    calendar_words.cache_clear()
    read_index(write("Plain house prices\nSource: made up here\n\n" + CSV))
    assert calendar_words.cache_info().misses == 0
