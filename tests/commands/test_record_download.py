"""`record --download`, with every input's source turned to a server on loopback."""

import datetime
import io
import json
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit

import pandas as pd
import pytest

from replication import read_index
from replication._commands import record as record_command
from replication._recorded import Recorded, at_hand, inputs, records
from replication._sources.names import remote
from replication.rates import read_rates

HEADER = "FREQ,REF_AREA,VALUE,UNIT_MEASURE,TIME_PERIOD,OBS_VALUE\n"
PANEL = HEADER + "Q,NL,N,628,2020-Q1,100\nQ,NL,N,628,2020-Q2,102\nQ,NL,N,628,2020-Q3,105\n"
OPEN = {name: entry for name, entry in inputs.catalogue().items() if "download" in entry}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        body = self.server.files.get(self.path)
        self.send_response(200 if body else 404)
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        for service in ("FRED", "BIS", "EUROSTAT", "ECB", "OECD"):
            monkeypatch.setenv(f"REPLICATION_{service}_URL", f"{address}/{service}")
        local = inputs.catalogue() | {
            name: entry | {"download": re.sub("^https:/", address, entry["download"])}
            for name, entry in OPEN.items()
        }
        monkeypatch.setattr(inputs, "catalogue", lambda: local)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("REPLICATION_DATA_DIR", str(tmp_path / "cache"))
        monkeypatch.setattr(records, "FOLDER", tmp_path)

        def offer(name, body):
            parts = urlsplit(remote(local[name]["download"]).locate().url)
            server.files[f"{parts.path}?{parts.query}".rstrip("?")] = body

        server.files, server.requests, server.offer = {}, [], offer
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def growth(server, monkeypatch):
    """A record of one open input, beside one whose input is not open."""

    def compute(files):
        levels = read_index(files["bis-panel"], where={"country_code": "NL"}).levels
        return {"growth": pd.DataFrame({"ratio": [levels.iloc[-1] / levels.iloc[0]]})}

    known = [Recorded("growth", ("bis-panel",), compute), Recorded("closed", ("ncreif",), compute)]
    monkeypatch.setattr(record_command, "all_records", lambda: {each.name: each for each in known})
    monkeypatch.delenv(inputs.FOLDER_VARIABLE, raising=False)
    server.offer("bis-panel", PANEL.encode())
    return known[0]


def test_it_downloads_records_and_leaves_the_input_at_hand(server, growth, command, tmp_path):
    assert at_hand("bis-panel") is None
    assert server.requests == []
    days = {datetime.datetime.now(datetime.UTC).date()}
    status, output, notes = command("record", "--download")
    days.add(datetime.datetime.now(datetime.UTC).date())
    assert (status, output) == (0, "growth: written\nclosed: kept, for want of ncreif\n")
    assert "ncreif: not open to download" in notes
    (source,) = json.loads((tmp_path / "growth.json").read_text())["inputs"]
    assert source["vintage"] in [f"downloaded on {day}" for day in days]
    assert source["sha256"] == inputs.checksum(at_hand("bis-panel"))
    assert growth.load().fresh
    assert growth.stored()["growth"]["ratio"][0] == 1.05
    assert len(server.requests) == 1


def test_a_second_download_brings_a_revision(server, growth, command):
    command("record", "--download")
    server.offer("bis-panel", PANEL.replace("105", "107").encode())
    assert command("record", "--download", "--check")[0] == 1
    assert command("record", "--download")[0] == 0
    assert growth.stored()["growth"]["ratio"][0] == 1.07


@pytest.mark.parametrize("reply", [None, b"<html>Down for maintenance</html>"])
def test_a_failed_download_keeps_the_record(server, growth, command, tmp_path, monkeypatch, reply):
    command("record", "--download")
    kept = (tmp_path / "growth.json").read_bytes()
    monkeypatch.setenv("REPLICATION_DATA_DIR", str(tmp_path / "empty"))
    server.offer("bis-panel", reply)
    status, _, notes = command("record", "--download")
    assert status == 1
    assert "bis-panel: cannot download bis:all" in notes
    assert (tmp_path / "growth.json").read_bytes() == kept
    assert not growth.load().fresh


def test_an_edited_download_is_not_at_hand(growth):
    path = inputs.download("bis-panel")
    path.write_text(path.read_text().replace("105", "205"))
    assert at_hand("bis-panel") is None


def test_the_users_folder_comes_before_the_cache(growth, tmp_path, monkeypatch):
    inputs.download("bis-panel")
    own = tmp_path / OPEN["bis-panel"]["file"]
    own.write_text("mine")
    monkeypatch.setenv(inputs.FOLDER_VARIABLE, str(tmp_path))
    assert at_hand("bis-panel") == own
    assert inputs.provenance("bis-panel", own)["vintage"].startswith("copy of")


def test_a_mirror_is_named_as_one(server):
    server.offer("nationwide-monthly", b"date,price\n2020-01,1\n")
    vintage = inputs.provenance("nationwide-monthly", inputs.download("nationwide-monthly"))
    assert vintage["vintage"].endswith("from a public mirror")


def test_every_download_serves_a_record_and_the_others_are_known():
    used = {name for record in record_command.all_records().values() for name in record.inputs}
    shipped = {name for name, entry in inputs.catalogue().items() if entry.get("bundled")}
    assert (used & set(inputs.catalogue())) ^ set(OPEN) == {"ncreif", "tbi", "dallas-fed", *shipped}
    assert all(remote(entry["download"]).locate().url[:8] == "https://" for entry in OPEN.values())


def as_served(name, path):
    """The publisher's file, in the layout in which its source gives it."""
    if name == "bis-panel":
        panel = pd.read_csv(path, dtype=str).query("country_code not in ['4T', '5R', 'XM', 'XW']")
        periods = pd.PeriodIndex(panel["date"], freq="Q").strftime("%Y-Q%q")
        rows = "Q," + panel["country_code"] + ",N,628," + periods + "," + panel["price"].fillna("")
        return (HEADER + "\n".join(rows)).encode()
    if name == "bis-detailed":
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.write(path, "WS_DPP_csv_col.csv")
        return file.getvalue()
    if name == "boe-libor":
        rates = pd.read_csv(path, index_col=0).iloc[:, 0].rename("LIOR3MUKM")
        dates = pd.PeriodIndex(rates.index, freq="Q").asfreq("M").to_timestamp()
        return rates.set_axis(dates.rename("observation_date")).to_csv().encode()
    return path.read_bytes()


@pytest.mark.parametrize(
    ("name", "read", "options"),
    [
        ("bis-panel", read_index, {"where": {"country_code": "NL"}}),
        ("nationwide-quarterly", read_index, {"column": "All Houses (UK) Index"}),
        ("bis-detailed", read_index, {"where": {"Series": "M:NL:0:1:1:1:0:0"}}),
        ("boe-libor", read_rates, {}),
    ],
)
def test_a_download_reads_with_its_files_options(server, publishers, name, read, options):
    path = publishers / OPEN[name]["file"]
    server.offer(name, as_served(name, path))
    found, expected = (read(each, **options) for each in (inputs.download(name), path))
    if read is read_index:
        pd.testing.assert_series_equal(found.levels, expected.levels, check_names=False)
    else:
        pd.testing.assert_frame_equal(found.yields, expected.yields)
        assert found.kind == expected.kind
