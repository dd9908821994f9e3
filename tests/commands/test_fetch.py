"""The command, against a folder that is served on loopback."""

import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from replication.cli import main

SERIES = "observation_date,ABC1\n2020-01-01,100\n2020-02-01,101\n2020-03-01,103\n"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def served(tmp_path, monkeypatch):
    """The path of the file that answers every request."""
    with HTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        monkeypatch.setenv("REPLICATION_FRED_URL", f"http://127.0.0.1:{server.server_port}/reply")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("REPLICATION_DATA_DIR", str(tmp_path / "cache"))
        yield tmp_path / "reply"
        server.shutdown()


def test_it_prints_the_path_and_the_series_then_reads_without_the_server(served, capsys):
    served.write_bytes(SERIES.encode())
    assert main(["fetch", "abc1"]) == 0
    printed = capsys.readouterr()
    assert Path(printed.out.strip()).read_text() == SERIES
    assert "fred:ABC1" in printed.err
    served.unlink()
    assert main(["inspect", "fred:ABC1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["levels"]["2020-03"] == 103


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["NOSUCH"], "check the series ID"),
        (["a/b"], "not a FRED series ID"),
        (["ABC1", "--timeout", "0"], "timeout"),
    ],
)
def test_a_failure_is_one_line_and_stores_nothing(tmp_path, capsys, arguments, message):
    assert main(["fetch", *arguments]) == 2
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert message in line
    assert printed.out == ""
    assert not (tmp_path / "cache").exists()
