"""Write the bundled CSV files from the FRED snapshot in Debian's gretl-data 2022c.

    apt-get download gretl-data && dpkg -x gretl-data_*.deb gretl
    python scripts/extract_gretl.py gretl/usr/share/gretl/db data

fedstl.idx has a header line and then two lines a series: its code, and its frequency, dates
and length. fedstl.bin holds the same series in order, as little-endian float32.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

MISSING = -999

METROS = {
    "atxrnsa": "atlanta", "boxrnsa": "boston", "crxrnsa": "charlotte", "chxrnsa": "chicago",
    "cexrnsa": "cleveland", "daxrnsa": "dallas", "dnxrnsa": "denver", "dexrnsa": "detroit",
    "lvxrnsa": "las-vegas", "lxxrnsa": "los-angeles", "mixrnsa": "miami",
    "mnxrnsa": "minneapolis", "nyxrnsa": "new-york", "phxrnsa": "phoenix",
    "poxrnsa": "portland", "sdxrnsa": "san-diego", "sfxrnsa": "san-francisco",
    "sexrnsa": "seattle", "tpxrnsa": "tampa", "wdxrnsa": "washington",
}  # fmt: skip
YIELDS = {
    "gs1m": "1M", "gs3m": "3M", "gs6m": "6M", "gs1": "1Y", "gs2": "2Y", "gs3": "3Y",
    "gs5": "5Y", "gs7": "7Y", "gs10": "10Y", "gs20": "20Y", "gs30": "30Y",
}  # fmt: skip
FILES = {
    "case-shiller-10.csv": {"spcs10rnsa": "case-shiller-10"},
    "case-shiller-metros.csv": METROS,
    "treasury-bills.csv": {"tb3ms": "3M", "tb6ms": "6M"},
    "treasury-yields.csv": YIELDS,
}


def monthly_series(database: Path) -> dict[str, pd.Series]:
    """Every monthly series in the database, by FRED code."""
    lines = (database / "fedstl.idx").read_text(encoding="latin-1").splitlines()[1:]
    values = np.fromfile(database / "fedstl.bin", dtype="<f4")
    found, offset = {}, 0
    for title, span in zip(lines[::2], lines[1::2], strict=True):
        frequency, start, *_, length = span.split()
        chunk = values[offset : offset + int(length)]
        offset += int(length)
        if frequency == "M":
            months = pd.period_range(start.replace(".", "-"), periods=len(chunk), freq="M")
            found[title.split()[0]] = pd.Series(chunk, months).where(chunk != MISSING)
    if offset != len(values):
        raise ValueError(f"fedstl.idx lists {offset} values but fedstl.bin holds {len(values)}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description="Extract the bundled data from gretl-data.")
    parser.add_argument("database", type=Path, help="folder that holds fedstl.idx and fedstl.bin")
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    series = monthly_series(arguments.database)
    for name, columns in FILES.items():
        table = pd.DataFrame({label: series[code] for code, label in columns.items()})
        # float32 prints the shortest decimal that rounds to it, so no digits are made up.
        table.sort_index().to_csv(arguments.out / name, index_label="date", lineterminator="\n")


if __name__ == "__main__":
    main()
