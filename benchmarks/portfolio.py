"""Time `replication price --portfolio`, from start to exit, on books of every kind of contract.

    python benchmarks/portfolio.py

Takes about three minutes, prints a Markdown table, and exits 1 if a target is missed. The target is
10 seconds for each 1,000 contracts. The contracts are made up, and run for up to ten years.
For lifetime mortgages of 40 years, by the model in use, it is 30 seconds for each 10,000.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from replication.market import Market

SIZES = (1_000, 4_000, 16_000)
SECONDS_A_CONTRACT = 0.01
KINDS = ("forward", "put", "call", "swap", "cme-future", "eurex-future")
LOANS = (10_000, 40_000)
SECONDS_A_LOAN = 0.003


def made_up_book(size: int, market: Market) -> pd.DataFrame:
    generator, today = np.random.default_rng(size), market.index.end
    level, rows = market.index.levels.iloc[-1], []
    for number, kind in enumerate(generator.choice(KINDS, size)):
        expiry = today + int(generator.integers(4, 121))
        row = {"strike": round(level * generator.uniform(0.8, 1.2), 2)}
        if kind == "cme-future":
            expiry -= (expiry.month - 2) % 3
        elif kind == "eurex-future":
            expiry, row = f"{expiry.year + 1}-03", {"strike": generator.integers(90, 115)}
        elif kind == "swap":
            row = {
                "start": today - int(generator.integers(0, 48)),
                generator.choice(["fixed rate", "spread"]): generator.integers(0, 500) / 1e4,
                "resetting": generator.choice(["yes", "no"]),
                "payments per year": generator.choice([1, 4]),
            }
        units = generator.integers(1, 100) * generator.choice([-1, 1])
        rows.append(
            {"name": f"T{number}", "contract": kind, "expiry": expiry, "units": units} | row
        )
    return pd.DataFrame(rows)


def made_up_loans(size: int) -> pd.DataFrame:
    generator = np.random.default_rng(size)
    houses = generator.integers(100, 900, size) * 1000
    loans = (houses * generator.uniform(0.15, 0.5, size)).round()
    rates = generator.integers(400, 700, size) / 1e4
    return pd.DataFrame({"contract": "guarantee", "house": houses, "loan": loans, "roll up": rates})


def seconds(book: Path, *flags: str) -> tuple[float, float]:
    """On the wall clock, and of the processor."""
    arguments = ["price", "case-shiller-10", "--portfolio", str(book), "--json", *flags]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    start, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "replication", *arguments]
    subprocess.run(command, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def main() -> int:
    market, missed = Market.load(), False
    print("| Contracts | Target, seconds | Measured | Of the processor |\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        book, exits = Path(folder) / "book.csv", Path(folder) / "exits.csv"
        pd.DataFrame({"year": range(1, 41), "probability": 1 / 40}).to_csv(exits, index=False)
        own = "--models", "synthesis", "--exits", str(exits), "--house-volatility", "0.08"
        cases = [(f"{n:,}", made_up_book(n, market), SECONDS_A_CONTRACT, ()) for n in SIZES]
        cases += [(f"{n:,} loans", made_up_loans(n), SECONDS_A_LOAN, own) for n in LOANS]
        for label, table, each, flags in cases:
            table.to_csv(book, index=False)
            (took, used), target = seconds(book, *flags), len(table) * each
            missed |= took > target
            print(f"| {label} | {target:g} | {took:.3g} | {used:.3g} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
