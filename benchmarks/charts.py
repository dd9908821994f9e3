"""Time the reading of the papers' charts.

Run it as ``python benchmarks/charts.py FOLDER``, where the folder holds the papers' PDFs. It
exits 1 if the processor time is over the target.
"""

import argparse
import os
import tempfile
import time

from replication import InputError
from replication.claims import digitise

TARGET = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder",
        nargs="?",
        default=os.environ.get("REPLICATION_PAPERS"),
        help="the papers' PDFs (default: REPLICATION_PAPERS)",
    )
    folder = parser.parse_args().folder
    if not folder:
        print("Nothing to time: name the folder of the papers' PDFs.")
        return
    with tempfile.TemporaryDirectory() as out:
        started, processor = time.perf_counter(), time.process_time()
        try:
            files = digitise(folder, out, report=print)
        except InputError as error:
            raise SystemExit(str(error)) from None
        seconds, processor = time.perf_counter() - started, time.process_time() - processor
    print(f"{len(files)} files in {seconds:.1f} s, with {processor:.1f} s of processor time")
    if processor > TARGET:
        raise SystemExit(f"The target of {TARGET} s is missed")


if __name__ == "__main__":
    main()
