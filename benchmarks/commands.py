"""Time the commands as a user runs them, from start to exit.

    python benchmarks/commands.py

Takes about five minutes, prints a Markdown table, and exits 1 if a target is missed. Times are on
the wall clock: the median of five runs for the quick commands, and one run for the others. They
run on a copy of the checkout, so that a sentence can be added to a chapter.
"""

import compileall
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
AFTER_PROSE = ", after a change of prose"
# The arguments, a remark, the target in seconds if there is one, and the number of runs.
COMMANDS = [
    ("--help", "", 0.5, 5),
    ("compare case-shiller-10 --json", "", 5, 5),
    ("check", "", 5, 5),
    ("backtest case-shiller-10 --metros", "", 60, 1),
    ("build", "", 150, 1),
    ("build", AFTER_PROSE, 20, 1),
    ("build --only fabozzi --set seed=1", "", None, 1),
]


def copy_checkout(folder: Path) -> None:
    for name in ("replication", "book", "notebooks", "data"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("CITATION.cff", "_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, folder)
    compileall.compile_dir(folder / "replication", quiet=1)


def change_prose(folder: Path) -> None:
    path = folder / "notebooks" / "van_bragt.ipynb"
    notebook = json.loads(path.read_text(encoding="utf-8"))
    notebook["cells"][0]["source"].append(" One more sentence.")
    path.write_text(json.dumps(notebook), encoding="utf-8")


def seconds(arguments: str, folder: Path) -> float:
    command = [sys.executable, "-m", "replication", *arguments.split()]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> int:
    missed = False
    print("| `replication` | Target, seconds | Measured |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_checkout(folder)
        for arguments, remark, target, runs in COMMANDS:
            if remark == AFTER_PROSE:
                change_prose(folder)
            took = statistics.median(seconds(arguments, folder) for _ in range(runs))
            missed |= target is not None and took > target
            print(f"| `{arguments}`{remark} | {target or ''} | {took:.3g} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
