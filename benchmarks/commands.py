"""Time the commands as a user runs them, from start to exit.

    python benchmarks/commands.py

Takes about four minutes, prints a Markdown table, and exits 1 if a target is missed. Times are on
the wall clock: the median of five runs for the quick commands, and one run for the others.
"""

import statistics
import subprocess
import sys
import tempfile
import time

# The arguments, the target in seconds if there is one, and the number of runs.
COMMANDS = [
    ("--help", 0.5, 5),
    ("compare case-shiller-10 --json", 5, 5),
    ("check", None, 1),
    ("backtest case-shiller-10 --metros", 60, 1),
    ("build", 180, 1),
    ("build --only fabozzi", None, 1),
]


def seconds(arguments: str, folder: str) -> float:
    command = [sys.executable, "-m", "replication", *arguments.split()]
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> int:
    missed = False
    print("| `replication` | Target, seconds | Measured |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for arguments, target, runs in COMMANDS:
            took = statistics.median(seconds(arguments, folder) for _ in range(runs))
            missed |= target is not None and took > target
            print(f"| `{arguments}` | {target or ''} | {took:.3g} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
