"""The four SDMX services. The replies have their layouts, and made-up numbers."""

import gzip
import json
import re
import shutil

import pandas as pd
import pytest

from replication import InputError, read_index
from replication._sources import sdmx
from replication._sources.short_names import all_names
from replication.errors import DataWarning
from replication.indices import source_file
from replication.open_data import catalogue, fetch
from replication.rates import read_rates

LEVELS = {"2020-Q1": 100.0, "2020-Q2": 101.5, "2020-Q3": 103.25, "2020-Q4": 104.0, "2021-Q1": 106.5}
MONTHS = {"2020-01": 0.05, "2020-02": -0.02, "2020-03": 0.04}
DAYS = {"2020-01-30": 0.3, "2020-01-31": 0.4, "2020-02-27": 0.5, "2020-02-28": 0.6}
PRICES = "OECD.ECO.MPD,DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES,1.0"
SPOT = "B.U2.EUR.4F.G_N_A.SV_C_YM.SR_"


def key_of(name):
    return all_names()[name.lower()].key


def reply(header, row, series, values):
    rows = [
        row.format(code=code, period=period, value=value + step)
        for step, code in enumerate(series)
        for period, value in values.items()
    ]
    return "\r\n".join([header, *rows, ""]).encode()


def bis(*areas, values=LEVELS):
    header = (
        "FREQ,REF_AREA,VALUE,UNIT_MEASURE,UNIT_MULT,BREAKS,COVERAGE,TITLE_TS,TIME_PERIOD,"
        "OBS_VALUE,OBS_STATUS,OBS_CONF,OBS_PRE_BREAK"
    )
    return reply(header, "Q,{code},N,628,0,,,,{period},{value},A,F,", areas, values)


def eurostat(*areas, unit="I15_Q"):
    header = (
        "DATAFLOW,LAST UPDATE,freq,purchase,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
    )
    row = "ESTAT:PRC_HPI_Q(1.0),01/07/21 11:00:00,Q,TOTAL," + unit + ",{code},{period},{value},,"
    return reply(header, row, areas, LEVELS)


def oecd(*areas):
    header = (
        "DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT,"
        "ADJUSTMENT,DECIMALS,BASE_PER"
    )
    row = (
        "OECD.ECO.MPD:DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES(1.0),{code},Q,HPI,IX,{period},{value},"
        "A,0,S,1,2015"
    )
    # The OECD's rows come in no order.
    return reply(header, row, areas, dict(sorted(LEVELS.items(), key=lambda pair: pair[0][::-1])))


def oecd_labelled():
    header = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,REF_AREA,Reference area,FREQ,Frequency of "
        "observation,MEASURE,Measure,UNIT_MEASURE,Unit of measure,TIME_PERIOD,Time period,"
        "OBS_VALUE,Observation value,OBS_STATUS,Observation status,UNIT_MULT,Unit multiplier,"
        "ADJUSTMENT,Adjustment,DECIMALS,Decimals,BASE_PER,Base period"
    )
    row = (
        "DATAFLOW,OECD.ECO.MPD:DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES(1.0),Analytical house prices "
        "indicators,I,{code},Netherlands,Q,Quarterly,HPI,Nominal house price indices,IX,Index,"
        '{period},,{value},,A,Normal value,0,Units,S,"Seasonally adjusted, not calendar adjusted",'
        "1,One,2015,"
    )
    return reply(header, row, ["NLD"], LEVELS)


ECB = "KEY,FREQ,REF_AREA,CURRENCY,PROVIDER_FM,INSTRUMENT_FM,PROVIDER_FM_ID,DATA_TYPE_FM,"
ECB += "TIME_PERIOD,OBS_VALUE"
CURVE = f"YC.{SPOT}{{code}},{SPOT.replace('.', ',')}{{code}},{{period}},{{value}}"
EURIBOR = "FM.M.U2.EUR.RT.MM.{code}.HSTA,M,U2,EUR,RT,MM,{code},HSTA,{period},{value}"
FINMARK = reply(
    "DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,ACTIVITY,ADJUSTMENT,TRANSFORMATION,TIME_HORIZ,"
    "METHODOLOGY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT,DECIMALS,BASE_PER",
    "OECD.SDD.STES:DSD_STES@DF_FINMARK(4.0),{code},M,IR3TIB,PA,_Z,_Z,_Z,_Z,N,{period},{value},A,0,2,",
    ["GBR"],
    MONTHS,
)

INDICES = [
    ("bis:NL", bis("NL"), "/data/WS_SPP/Q.NL.N.628?format=csv&detail=dataonly"),
    ("bis:WS_SPP/Q.NL.N.628", bis("NL"), "/data/WS_SPP/Q.NL.N.628?format=csv"),
    ("bis:ws_spp/q:nl:n:628", bis("NL"), "/data/WS_SPP/Q.NL.N.628?format=csv"),
    ("eurostat:GB", eurostat("UK"), "/data/PRC_HPI_Q/Q.TOTAL.I15_Q.UK?format=SDMX-CSV"),
    (
        "eurostat:prc_hpi_q/Q.TOTAL.I15_Q.NL",
        eurostat("NL"),
        "/data/PRC_HPI_Q/Q.TOTAL.I15_Q.NL?format=SDMX-CSV",
    ),
    ("oecd:NL", oecd("NLD"), f"/data/{PRICES}/NLD.Q.HPI.IX?format=csvfile"),
    (
        f"oecd:{PRICES}/NLD.Q.HPI.IX",
        oecd_labelled(),
        f"/data/{PRICES}/NLD.Q.HPI.IX?format=csvfilewithlabels",
    ),
]


@pytest.mark.parametrize(("source", "body", "path"), INDICES, ids=[row[0] for row in INDICES])
def test_an_index_is_asked_for_once_and_read_with_no_options(server, source, body, path):
    server.replies = [body]
    for _ in range(2):
        index = read_index(source)
        assert (str(index.start), list(index.levels)) == ("2020Q1", list(LEVELS.values()))
    assert "Downloaded from" in index.notices[0]
    ((asked, headers),) = server.requests
    assert asked == path
    assert headers["User-Agent"].startswith("replication/")
    assert body in [file.read_bytes() for file in source_file(source).parent.iterdir()]


@pytest.mark.parametrize("place", ["gb", "UK", "GBR", "United Kingdom", "united-kingdom"])
def test_a_country_has_one_entry_however_it_is_written(server, place):
    server.replies = [bis("GB")]
    fetch("bis:GB")
    assert read_index(f"BIS:{place}").name == "United Kingdom: residential prices (BIS)"
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("source", "body"),
    [
        ("bis:all", bis("GB", "NL")),
        ("eurostat:all", eurostat("UK", "NL")),
        ("oecd:all", oecd("GBR", "NLD")),
    ],
    ids=["bis", "eurostat", "oecd"],
)
def test_every_panel_has_the_same_columns_and_codes(server, source, body):
    server.replies = [body]
    assert read_index(source, where={"country_code": "GB"}).levels.iloc[0] == 100
    assert read_index(source, where={"country": "Netherlands"}).levels.iloc[0] == 101


def test_a_key_with_wildcards_is_narrowed_by_the_publishers_columns(server):
    server.replies = [bis("GB", "NL")]
    assert read_index("bis:WS_SPP/Q..N.628", where={"REF_AREA": "NL"}).levels.iloc[0] == 101


@pytest.mark.parametrize(
    ("source", "body"),
    [("ecb:euribor-3m", reply(ECB, EURIBOR, ["EURIBOR3MD_"], MONTHS)), ("oecd:UK-3m", FINMARK)],
    ids=["ecb", "oecd"],
)
def test_small_short_rates_are_per_cent(server, source, body):
    server.replies = [body]
    assert list(read_rates(source).yields[0.25]) == pytest.approx([0.0005, -0.0002, 0.0004])


def test_the_ecbs_curve_keeps_its_tenors_and_its_continuous_compounding(server):
    server.replies = [reply(ECB, CURVE, ["10Y", "1Y", "3M"], DAYS)]
    rates = read_rates("ecb:aaa-curve")
    assert rates.kind == "zero"
    assert rates.yields.iloc[-1].to_dict() == pytest.approx({0.25: 0.026, 1: 0.016, 10: 0.006})


def test_a_missing_value_is_left_out(server):
    server.replies = [bis("NL").replace(b"106.5", b"NaN")]
    assert str(read_index("bis:NL").end) == "2020Q4"


QUEUED = b"<env:Envelope><env:Body><queued><status>SUBMITTED</status></queued></env:Body>"
FAULT = (
    b'<S:Fault xmlns:S="x"><faultcode>150</faultcode><faultstring>INVALID_QUERY_DIMENSION_VALUE: '
    b"Query is invalid as per its structure&apos;s definition. The following values for dimension "
    b"are not allowed: GEO=ZZ.</faultstring></S:Fault>"
)


@pytest.mark.parametrize("source", ["eurostat:NL", "eurostat:prc_hpi_q/Q.TOTAL.I15_Q.NL"])
@pytest.mark.parametrize(
    ("bad", "message", "attempts"),
    [
        ((404, b"", {}), "404, so check that the series is published", 1),
        ((413, b"", {}), "fewer series", 1),
        ((503, b"", {}), "answered 503", 3),
        (QUEUED, "queued", 1),
        (b'<!DOCTYPE html><html lang="en">Sorry</html>', "not that series", 1),
        (b"", "not that series", 1),
        (b"PK\x03\x04\xff\xfe\x9c", "but has binary data", 1),
        (gzip.compress(eurostat("NL"))[:-9], "cut short", 3),
        ((400, FAULT, {}), r"400 \('150 INVALID.* structure's .*: GEO=ZZ.'\), so check", 1),
        ((400, gzip.compress(FAULT), {}), "GEO=ZZ", 1),
        ((404, b"NoRecordsFound\x1b[2J", {}), r"404 \('NoRecordsFound.\[2J'\)", 1),
        ((404, b"<!DOCTYPE html><html><script>a</script></html>", {}), "404, so check", 1),
        ((404, b"\xff\xfe\x9c", {}), "404, so check", 1),
        ((404, b"cut", {"Content-Length": 99}), "404, so check", 1),
        ((404, b"x" * 200_000, {}), "404, so check", 1),
        (eurostat("DE"), "not that series", 1),
        (eurostat("NL", "DE"), "not that series", 1),
        (eurostat("NL", unit="RCH_A"), "not that series", 1),
        (eurostat("NL").replace(b"PRC_HPI_Q", b"PRC_HPI_OOQ"), "not that series", 1),
        (eurostat(), "no values", 1),
        (eurostat("NL")[:-6], "not a date and a value", 3),
        (eurostat("NL").replace(b"101.5", b"=1+1"), "not a date and a value", 3),
        ((200, gzip.compress(eurostat("NL"))[:-9], {"Content-Encoding": "gzip"}), "cut short", 3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_reply_never_replaces_a_good_copy(server, source, bad, message, attempts):
    server.replies = [eurostat("NL"), bad]
    path = fetch(source)
    with pytest.raises(InputError, match=f"{message}.*cached copy is unchanged"):
        fetch(source)
    assert len(server.requests) == 1 + attempts
    assert source_file(source) == path


def test_a_gzipped_reply_needs_no_header(server):
    server.replies = [gzip.compress(eurostat("NL"))]
    assert list(read_index("eurostat:NL").levels) == list(LEVELS.values())


def test_the_oecds_quota_is_named_and_not_spent_on_more_attempts(server):
    server.replies = [(429, b"", {"Retry-After": 0})]
    with pytest.raises(InputError, match="60 downloads an hour"):
        fetch("oecd:NL")
    assert (len(server.requests), server.pauses) == (1, [])


def test_an_error_does_not_repeat_a_mirrors_key(server, monkeypatch):
    monkeypatch.setenv("REPLICATION_BIS_URL", f"{server.address}/?token=hush-hush")
    server.replies = [(400, b"no such key: hush-hush", {})]
    with pytest.raises(InputError, match="no such key") as raised:
        fetch("bis:NL")
    assert "hush" not in str(raised.value)


def test_a_copy_of_the_price_per_dwelling_opens_and_says_what_it_is(server, root, tmp_path):
    shutil.copytree(root / "tests/sources/released-cache", tmp_path / "cache")
    with pytest.warns(DataWarning, match="price per dwelling"):
        old = read_index("bis:NL-monthly")
    assert list(old.levels) == [200, 204, 201]
    assert "no price index; `replication fetch bis:NL-monthly`" in old.notices[0]
    assert server.requests == []

    header = "FREQ,REF_AREA,A,B,C,D,PRICED_UNIT,E,TIME_PERIOD,OBS_VALUE"
    values = {"2020-01": 100, "2020-02": 101, "2020-03": 102}
    server.replies = [reply(header, "M,NL,0,1,1,1,{code},0,{period},{value}", ["6"], values)]
    fetch("bis:NL-monthly")
    assert "/WS_DPP/M.NL.0.1.1.1.6.0?" in server.requests[0][0]
    assert list(read_index("bis:NL-monthly").levels) == [100, 101, 102]
    assert list(read_index("bis:netherlands-per-dwelling").levels) == [200, 204, 201]
    assert len(server.requests) == 1


def test_two_values_for_one_period_are_refused(server):
    server.replies = [bis("NL", "NL")]
    with pytest.raises(InputError, match="two values for 2020-Q1"):
        fetch("bis:NL")


def test_the_size_limit_holds_with_no_stated_length_and_after_unpacking(server, monkeypatch):
    body = bis("NL") + b"\r\n" * 1000
    packed = (200, gzip.compress(body), {"Content-Encoding": "gzip"})
    server.replies = [packed]
    assert len(read_index("bis:NL")) == 5
    monkeypatch.setattr(sdmx, "_MAX_BYTES", 1000)
    for server.replies[0] in (packed, (200, body, {"Content-Length": ""})):
        with pytest.raises(InputError, match="the reply is over"):
            fetch("bis:NL")


def test_a_revision_is_read_the_earlier_file_is_kept_and_an_edit_is_refused(server):
    server.replies = [bis("NL"), bis("NL").replace(b"106.5", b"107")]
    earlier, later = fetch("bis:NL"), fetch("bis:NL")
    assert read_index("bis:NL").levels.iloc[-1] == 107
    later.write_bytes(earlier.read_bytes())
    with pytest.raises(InputError, match=r"damaged.*`replication fetch bis:NL`"):
        read_index("bis:NL")


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        ("bis:netherland", "'bis:NL'"),
        ("bis:ZZ", "replication catalogue bis"),
        ("bis:", "WS_SPP/Q.NL.N.628"),
        ("eurostat:japan", "prc_hpi_q"),
        ("ecb:euribor-3", "'ecb:euribor-3m'"),
        ("bis:WS_SPP/../../x", "neither"),
        ("bis:WS_SPP/..", "neither"),
        ("oecd:A,B/C?format=xml", "neither"),
    ],
)
def test_a_faulty_name_is_not_sent(server, source, hint):
    with pytest.raises(InputError, match=hint):
        read_index(source)
    assert server.requests == []


def test_every_listed_name_resolves_to_a_folder_of_its_own(monkeypatch):
    monkeypatch.delenv("REPLICATION_BIS_URL")
    names = [name for name in catalogue()["name"] if name.partition(":")[0] in sdmx.SERVICES]
    remotes = [sdmx.remote(name) for name in names]
    assert [remote.name for remote in remotes] == names
    assert len({(remote.service, remote.entry.lower()) for remote in remotes}) == len(names) > 250
    assert sdmx.remote("bis:WS_SPP").locate().url == (
        "https://stats.bis.org/api/v1/data/WS_SPP/all?format=csv"
    )


def test_the_catalogue_is_searched_and_says_what_is_held(server, command):
    server.replies = [bis("JP")]
    day = json.loads(fetch("bis:JP").with_name("record.json").read_text())["retrieved"][:10]
    rows = json.loads(command("catalogue", "JAPAN", "bis", "--json")[1])
    assert [(row["name"], row["series"], row["held"]) for row in rows] == [
        ("bis:JP", "WS_SPP/Q.JP.N.628", day),
        ("bis:JP-real", "WS_SPP/Q.JP.R.628", ""),
    ]
    assert command("catalogue", "boston")[1].split()[4:7] == [
        "case-shiller-boston",
        "index",
        "bundled",
    ]
    assert command("catalogue", "atlantis")[0] == 2
    assert len(server.requests) == 1


def test_the_commands_take_a_short_name(server, command):
    server.replies = [bis("NL")]
    status, _, notes = command("fetch", "bis:netherlands")
    assert status == 0
    assert "name it as bis:NL " in notes
    assert json.loads(command("inspect", "bis:NL", "--json")[1])["levels"]["2021Q1"] == 106.5


@pytest.mark.parametrize(
    ("source", "file", "read", "options"),
    [
        (
            "bis:WS_DPP",
            "bis_detailed_WS_DPP_2024.csv",
            read_index,
            {"where": {"Series": "M:NL:0:1:1:1:0:0"}},
        ),
        (
            "eurostat:tipsho40",
            "eurostat_prc_hpi_q_labels.csv",
            read_index,
            {"where": {"geo": "NL", "unit": "I15_Q"}},
        ),
        (f"ecb:YC.{SPOT}10Y", "ecb_aaa_spot_10Y.csv", read_rates, {}),
    ],
)
def test_real_replies_read_as_their_files_do(server, publishers, source, file, read, options):
    server.replies = [(publishers / file).read_bytes()]
    found, expected = (read(each, **options) for each in (source, publishers / file))
    part = "levels" if read is read_index else "yields"
    assert len(getattr(found, part)) > 60
    assert getattr(found, part).equals(getattr(expected, part))
    with pytest.raises(InputError, match="not that series"):
        fetch(f"{source.partition('.')[0]}/M.ZZ")


@pytest.mark.parametrize(
    ("name", "unit", "momentum"),
    [("bis:NL-monthly", "Pure price", 0.36), ("bis:NL-per-dwelling", "Per dwelling", -0.27)],
)
def test_the_dutch_names_are_what_the_bis_calls_them(server, publishers, name, unit, momentum):
    path, key = publishers / "bis_detailed_WS_DPP_2024.csv", key_of(name).replace(".", ":")
    lines = path.read_bytes().splitlines(keepends=True)
    server.replies = [b"".join([lines[0], *(each for each in lines if key.encode() in each)])]
    row = pd.read_csv(path, index_col="Series").loc[key]
    labels = ["Frequency", "Reference area", "Covered area", "Priced unit"]
    assert list(row[labels]) == ["Monthly", "Netherlands", "Whole country", unit]
    index = read_index(name)
    assert list(index.levels) == pytest.approx(list(row.filter(regex=r"^\d").dropna()))
    assert index.log_returns["1995-02":].autocorr() == pytest.approx(momentum, abs=0.005)


def test_short_names_agree_with_the_publishers_labels(publishers):
    table = pd.read_csv(publishers / "eurostat_prc_hpi_q_labels.csv")
    labels = ["freq", "unit", "geo", "Geopolitical entity (reporting)"]
    levels = table.loc[table["Unit of measure"].str.contains("index"), labels].drop_duplicates()
    for frequency, unit, code, country in levels.to_numpy():
        assert key_of(f"eurostat:{code}") == f"{frequency}.TOTAL.{unit}.{code}"
        assert all_names()[f"eurostat:{code.lower()}"].title.startswith(country)

    heading = pd.read_csv(publishers / "ecb_aaa_spot_10Y.csv").columns[-1]
    assert re.search(f"spot rate, 10-year.*nominal.*triple A.*{key_of('ecb:aaa-10y')}", heading)

    panel = pd.read_csv(publishers / "bis_nominal_index_long.csv")
    for code, country in panel[["country_code", "country"]].drop_duplicates().to_numpy():
        assert country.split()[0] in all_names()[f"bis:{code.lower()}"].title
    countries = set(panel["country_code"]) - {"4T", "5R", "XM", "XW"}
    assert set(catalogue("bis:all")["series"][0].split(".")[1].split("+")) == countries


def test_year_on_year_changes_are_not_taken_for_levels(server):
    for source, body in {
        "eurostat:prc_hpi_q/Q.TOTAL.RCH_A.NL": eurostat("NL", unit="RCH_A"),
        "bis:WS_SPP/Q.NL.N.771": bis("NL").replace(b",628,", b",771,"),
    }.items():
        server.replies = [body.replace(b",10", b",1")]
        with pytest.raises(InputError, match="year"):
            read_index(source)


def test_a_key_from_the_ecbs_portal_keeps_its_tenor(server):
    title = ',A,"Yield curve spot rate, 10-year maturity",PCPA'
    server.replies = [reply(ECB + ",OBS_STATUS,TITLE,UNIT", CURVE + title, ["10Y"], DAYS)]
    rates = read_rates(f"ecb:YC.{SPOT}10Y")
    assert server.requests[0][0] == f"/data/YC/{SPOT}10Y?format=csvdata"
    assert rates.yields.iloc[-1].to_dict() == pytest.approx({10: 0.006})
