import os
import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from replication import PriceIndex
from replication.cli import main
from replication.models import syz_vanini, van_bragt
from replication.rates import swaption_volatility


def pytest_configure():
    # The workers inherit this. BLAS threads that fight over two cores are fifty times slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def empty_download_cache(tmp_path_factory):
    """Whatever the user has downloaded must not change a result."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REPLICATION_DATA_DIR", str(tmp_path_factory.mktemp("downloads")))
        yield


@pytest.fixture(scope="session", autouse=True)
def readings_folder():
    """Tests see the records, as most readers do, unless they ask for `chart_readings`."""
    with pytest.MonkeyPatch.context() as patch:
        folder = os.environ.get("REPLICATION_CHART_FILES")
        patch.delenv("REPLICATION_CHART_FILES", raising=False)
        yield folder and Path(folder).resolve()


@pytest.fixture
def chart_readings(readings_folder, monkeypatch):
    if not readings_folder:
        pytest.skip("REPLICATION_CHART_FILES does not name a folder of the charts' series")
    monkeypatch.setenv("REPLICATION_CHART_FILES", str(readings_folder))
    return readings_folder


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    """A test whose stand-in server is bypassed fails before it can call the real one."""
    resolve = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        if host not in (None, "", "localhost", "127.0.0.1", "::1"):
            pytest.fail(f"a test tried to reach {host}")
        return resolve(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        yield


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def publishers():
    folder = os.environ.get("REPLICATION_INDEX_FILES")
    if not folder:
        pytest.skip("REPLICATION_INDEX_FILES does not name the folder of publishers' files")
    return Path(folder).resolve()


@pytest.fixture
def command(capsys):
    """Run the command line, and give its status, output and error text."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def made_up():
    """A simulated index with momentum."""

    def index(start, end, frequency="M", seed=0, name="made up"):
        periods = pd.period_range(start, end, freq=frequency)
        step = {"M": 1 / 12, "Q": 1 / 4, "Y": 1}[frequency]
        shocks = np.random.default_rng(seed).normal(0.04 * step, 0.1 * step**0.5, len(periods))
        returns = pd.Series(shocks, periods).ewm(alpha=0.5, adjust=False).mean()
        return PriceIndex(100 * np.exp(returns.cumsum()), name)

    return index


@pytest.fixture(scope="session")
def licensed_sources(made_up, tmp_path_factory):
    """A made-up file for every licensed series, some with known answers planted in them."""
    ipd = made_up("1946", "2009", "Y", seed=1)
    returns = np.expm1(ipd.log_returns)
    forecasts = [
        (f"{year - ahead}-11-30", ahead, returns[str(year)] + ahead / 100)
        for year in range(2003, 2009)
        for ahead in (1, 2)
    ]
    eurex = [
        (date, (pd.Timestamp(year, 3, 31) - date).days / 365, 85 + 5 * rank)
        for date in pd.date_range("2009-02-04", "2010-01-06", freq="7D")
        for rank, year in enumerate(range(5), start=1)
        for year in [2009 + year + (date > pd.Timestamp("2009-03-31"))]
    ]
    years = np.array([3, 5, 10])
    lower, upper = syz_vanini.UK_FRICTIONS.spread_bounds(years, syz_vanini.UK_ALPHA)
    months = pd.date_range("2007-02-28", "2008-07-31", freq="ME")
    weights = np.interp(range(len(months)), [0, 3, 17], [0.9, 1, 0])
    spreads = [
        (date, term, spread)
        for date, weight in zip(months, weights, strict=True)
        for term, spread in zip(years, weight * upper + (1 - weight) * lower, strict=True)
    ]
    rate_model = van_bragt.dutch_model().rates
    swaptions = [(e, t, swaption_volatility(rate_model, e, t)) for e in (1, 5, 9) for t in (2, 10)]
    dates = pd.date_range("1973-01-31", "2011-03-31", freq="ME")
    rates = 3.5 + np.sin(np.arange(len(dates))[::-1] / 20)
    tables = {
        "ipf_forecasts": pd.DataFrame(forecasts, columns=["date", "maturity", "mid"]),
        "eurex": pd.DataFrame(eurex, columns=["date", "maturity", "price"]),
        "halifax_quotes": pd.DataFrame(spreads, columns=["date", "maturity", "spread"]),
    }
    for market in ("euro", "us"):
        columns = ["expiry", "tenor", "volatility"]
        tables[f"{market}_swaptions"] = pd.DataFrame(swaptions, columns=columns)
    for market in ("euro", "us", "uk"):
        tables[f"{market}_rates"] = pd.DataFrame({"date": dates, "zero rate (%)": rates})
    indices = {
        "ipd": ipd,
        "npi": made_up("1978Q1", "2010Q4", "Q", seed=2),
        "tbi": made_up("1984Q1", "2010Q4", "Q", seed=3),
        "rpx": made_up("2000-01", "2009-12", seed=4),
        "halifax": made_up("1983-01", "2009-03", seed=5),
        "dutch": made_up("1973-12", "2011-03", seed=6),
    }
    tables |= {
        name: index.levels.rename_axis("date").reset_index() for name, index in indices.items()
    }
    folder = tmp_path_factory.mktemp("licensed")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    sources = {name: {"source": str(folder / f"{name}.csv")} for name in tables}
    for name in ("ipf_forecasts", "halifax_quotes"):
        sources[name]["unit"] = "fraction"
    return sources


@pytest.fixture
def shown(monkeypatch):
    """What a notebook would display, as it accumulates."""
    outputs = []
    monkeypatch.setattr(
        "replication.publishing.page.display", lambda data, **_: outputs.append(data)
    )
    return outputs
