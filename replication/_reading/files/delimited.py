"""Split a text file into cells."""

import csv
import re
from collections.abc import Iterator

from replication._reading.cells import Row
from replication._reading.sheet import Sheet, check_size
from replication._reading.values.dates import is_date
from replication._reading.values.numbers import is_number
from replication.errors import InputError

_DELIMITERS = "\t;|,"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLED_CHARACTERS = 60_000


def read_delimited(body: str) -> Sheet:
    body = body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _refuse_other_text(body)
    if declared := _DECLARATION.match(body):
        delimiter, body = declared[1], body[declared.end() - 1 :]
    else:
        delimiter = _delimiter(body)
    lines = body.count("\n")
    check_size(lines, lines + (body.count(delimiter) if delimiter != " " else 0))
    if delimiter == " ":
        body = _aligned_to_tabs(body)
    rows, numbers = _split(body, delimiter.replace(" ", "\t"))
    check_size(len(rows), len(rows) * max(map(len, rows), default=0))
    return Sheet(rows, numbers=numbers, delimiter=delimiter, ends_abruptly=body[-1] != "\n")


def _refuse_other_text(body: str) -> None:
    start = body[:2000].lstrip().lower()
    if not body.strip():
        raise InputError("it is empty; download or save it again")
    if "\0" in start:
        raise InputError(
            "it holds NUL characters, and is neither text nor a workbook; "
            "save it as CSV, xlsx, xls or ods"
        )
    if re.match(r"<(!doctype|!--|\?xml|html|head|body|table|meta|div|script|title)\b", start):
        raise InputError(
            "it is a web page or XML, perhaps an error page in place of the data; download it "
            "again as CSV, or open it in a spreadsheet and save it as CSV or xlsx"
        )


def _delimiter(body: str) -> str:
    """The character that cuts the most dates and numbers out of the first and last lines."""
    lines = body[:_SAMPLED_CHARACTERS].split("\n")[:200]
    if len(body) > sum(map(len, lines)) + len(lines):
        lines += body[-_SAMPLED_CHARACTERS:].split("\n")[-50:]

    def score(delimiter: str, lines: list[str]) -> int:
        rows = (next(csv.reader([line], delimiter=delimiter), []) for line in lines)
        return sum(
            is_number(cell) or is_date(cell) for row in rows if len(row) > 1 for cell in row[:40]
        )

    scores = {delimiter: score(delimiter, lines) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    # One column of a comma-separated file may hold lists, as in 0.2;0.8, which its heading lacks.
    if scores[best] and best not in lines[0] and lines[0].count(",") > 2:
        widths = {len(next(csv.reader([line]))) for line in lines[:20] if line}
        best = "," if len(widths) == 1 and scores[","] else best
    # Spaces also occur inside dates and numbers, so they count only where nothing else serves.
    if scores[best] <= sum(best in line for line in lines) or scores[best] < len(lines) / 4:
        aligned = _aligned_to_tabs("\n".join(lines)).split("\n")
        whole = sum(is_date(line) or is_number(line) for line in lines)
        if score("\t", aligned) > 1.5 * scores[best] and whole < len(lines) / 2:
            return " "
    return best if scores[best] else ","


def _aligned_to_tabs(body: str) -> str:
    """Columns that are set apart by spaces; by two or more, if most lines have such a run."""
    lines = [line.strip() for line in body.split("\n")]
    wide = sum("  " in line for line in lines) > 0.7 * sum(map(bool, lines))
    gap = re.compile(r"\s{2,}|(?<=\d)\s(?=-?\d+\.\d)" if wide else r"\s+")
    return "\n".join(gap.sub("\t", line) for line in lines)


def _split(body: str, delimiter: str) -> tuple[list[Row], list[int]]:
    reader = csv.reader(_lines(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    numbers = [1]
    try:
        for row in reader:
            # Tuples of strings drop out of garbage collection, which keeps large files linear.
            rows.append(tuple(row))
            numbers.append(reader.line_num + 1)
    except csv.Error as error:
        if "expected after" in str(error) and reader.line_num == numbers[-1]:
            return _split_leniently(body, delimiter)
        raise InputError(
            f"row {numbers[-1]} opens a quotation mark that does not close, or has a cell that "
            "is far too long; correct the row, or download the file again if it is cut short"
        ) from None
    return rows, numbers[:-1]


def _split_leniently(body: str, delimiter: str) -> tuple[list[Row], list[int]]:
    """Allow text after a closing quote, but keep a stray quote from swallowing later lines."""
    try:
        rows: list[Row] = [
            tuple(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), ()))
            for line in _lines(body)
        ]
    except csv.Error:
        raise InputError("it has a cell that is far too long to be part of a table") from None
    return rows, list(range(1, len(rows) + 1))


def _lines(body: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(".*\n|.+", body))
