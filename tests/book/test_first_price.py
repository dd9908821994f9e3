"""The manual's first page shows what its commands print."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from replication.cli import main

PAGE = (Path(__file__).parents[2] / "book/manual/first-price.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FIGURE = re.compile(r"\d+(?:[.,]\d+)+%?|\d+%")


def blocks(language):
    return "".join(text for kind, text in BLOCK.findall(PAGE) if kind == language)


STEPS = [step.split("\n", 1) for step in blocks("console").replace("\\\n", "").split("$ ")[1:]]


def assert_shows(shown, printed):
    """The page may break lines and close up columns, and marks each cut with three dots."""
    parts = (re.escape(" ".join(part.split())) for part in shown.split("..."))
    assert re.fullmatch(r"(?:^| ).*(?: |$)".join(parts), " ".join(printed.split())), printed


@pytest.fixture
def clone(root, tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    shutil.copy(root / "data/case-shiller-10.csv", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("clone")
@pytest.mark.parametrize(("line", "shown"), STEPS, ids=[line.split()[1] for line, _ in STEPS])
def test_each_command_prints_what_is_shown(line, shown, capsys):
    program, *arguments = shlex.split(line)
    if program == "head":
        count, name = arguments
        assert shown.splitlines() == Path(name).read_text("utf-8").splitlines()[: -int(count)]
    else:
        assert (program, main(arguments)) == ("replication", 0)
        output, notes = capsys.readouterr()
        assert_shows(shown, notes + output)


@pytest.mark.usefixtures("clone")
def test_the_python_prints_what_is_shown(capsys):
    exec(blocks("python"), {})
    assert_shows(blocks("text"), capsys.readouterr().out)


def test_the_prose_quotes_only_figures_that_are_shown():
    prose = BLOCK.sub("", PAGE).split("An index is a file")[1]
    assert set(FIGURE.findall(prose)) <= set(FIGURE.findall(blocks("console")))


def test_the_prose_reads_the_output_rightly():
    def figures(pattern):
        return [float(x.replace(",", "")) for x in re.search(pattern, blocks("console")).groups()]

    value, forward = figures(r"Value: ([\d,]+), .*\n  Fair forward: (\S+)")
    low, high = figures(r"alone allows (\S+) to (\S+) ")
    assert (high - low) / 2 / value == pytest.approx(0.5, abs=0.1)
    assert forward < figures(r"published level (\S+) \(")[0]
    names, _, row = (line.split() for line in blocks("text").splitlines())
    values = dict(zip(names, map(float, row[1:]), strict=True))
    assert (values["synthesis"], min(values, key=values.get)) == (value, "cash_and_carry")
