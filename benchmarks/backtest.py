"""Time the backtest of a panel, beside statsforecast's AutoETS in the same run.

    python benchmarks/backtest.py [FOLDER]

Prints a Markdown table, and exits 1 if a target is missed. Times are processor time on one
thread. The panel is the BIS's if it is at hand, and otherwise simulated at the same size.

statsforecast needs an older pandas than the book does, so it is installed into FOLDER (by default
_build/statsforecast) on the first run, and is timed in a process of its own.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd

from replication import Model, PriceIndex
from replication._recorded import at_hand
from replication._studies.countries import bis_indices
from replication.comparison import backtest
from replication.models._registry import FORECASTERS

STATSFORECAST = "statsforecast==2.1.1"
AUTO_ETS = """
import json, sys, time
import numpy as np
from statsforecast.models import AutoETS

samples = [np.array(logs) for logs in json.load(sys.stdin)]
AutoETS(season_length=4).forecast(samples[0], 20, level=[90])
start = time.process_time()
for logs in samples:
    AutoETS(season_length=4).forecast(logs, 20, level=[90])
print((time.process_time() - start) / len(samples))
"""


class Walk(Model):
    """A user's model, with no closed form."""

    name = "walk"

    @classmethod
    def fit(cls, market):
        walk, returns = cls(), market.index.log_returns
        walk.drift, walk.sigma = returns.mean(), returns.std()
        return walk

    def simulate(self, periods, paths, generator, measure):
        steps = generator.normal(self.drift, self.sigma, (paths, periods))
        return self.market.spot * np.exp(steps.cumsum(axis=1))


def simulated_panel() -> list[PriceIndex]:
    generator, panel = np.random.default_rng(0), []
    for number, length in enumerate(np.linspace(70, 234, 57).astype(int)):
        periods = pd.period_range(end="2025Q3", periods=length, freq="Q")
        returns = pd.Series(generator.normal(0.01, 0.05, length), periods).ewm(alpha=0.25).mean()
        panel.append(PriceIndex(np.exp(returns.cumsum()), str(number)))
    return panel


def auto_ets_seconds(panel: list[PriceIndex], folder: Path) -> float:
    """For one fit and forecast, over 200 of the panel's origins, evenly spaced."""
    if not (folder / "statsforecast").is_dir():
        uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
        pip = (
            [uv, "pip", "install", "-p", sys.executable]
            if uv
            else [sys.executable, "-m", "pip", "install"]
        )
        subprocess.run([*pip, "--quiet", "--target", str(folder), STATSFORECAST], check=True)
    known = [np.log(i.levels.to_numpy()[:end]) for i in panel for end in range(41, len(i) - 3)]
    samples = json.dumps([logs.tolist() for logs in known[:: len(known) // 200]])
    done = subprocess.run(
        [sys.executable, "-c", AUTO_ETS],
        input=samples,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return float(done.stdout)


def backtest_seconds(panel: list[PriceIndex], models: list | None = None) -> tuple[float, int]:
    """Fits, forecasts, scores and tests for every model, and the number of origins."""
    start = time.process_time()
    found = backtest(panel, models=models)
    return time.process_time() - start, int(found.panel["origins"].max())


def main() -> int:
    path = at_hand("bis-panel")
    panel = bis_indices(path) if path else simulated_panel()
    seconds, origins = backtest_seconds(panel)
    ours = backtest_seconds(panel, [name for name in FORECASTERS if name != "damped_trend"])[0]
    other = auto_ets_seconds(panel, Path(sys.argv[1] if sys.argv[1:] else "_build/statsforecast"))
    copies = [replace(index, name=f"{index.name} {copy}") for copy in range(4) for index in panel]
    ratio, growth = other * origins / ours, backtest_seconds(copies)[0] / seconds
    own = backtest_seconds(panel, [Walk])[0]
    print(f"{len(panel)} {'BIS' if path else 'simulated'} countries, {origins:,} origins\n")
    rows = [
        ("The papers' models and the synthesis, ms an origin", "", 1000 * ours / origins, True),
        ("One AutoETS fit, ms", "", 1000 * other, True),
        ("Times faster", "at least 50", ratio, ratio >= 50),
        ("The whole panel with every benchmark, seconds", "at most 20", seconds, seconds <= 20),
        ("Time for four times the panel, over that", "at most 4.8", growth, growth <= 4.8),
        ("The panel with a two-method model, seconds", "at most 60", own, own <= 60),
    ]
    print("| Measure | Target | Measured |\n|---|--:|--:|")
    for measure, target, value, met in rows:
        print(f"| {measure} | {target} | {value:.3g}{'' if met else ' (missed)'} |")
    return int(not all(met for *_, met in rows))


if __name__ == "__main__":
    sys.exit(main())
