"""The reader of charts, on PDFs that are drawn here from known values."""

import json
import os
import subprocess
import sys
import zlib
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from replication._recorded import Recorded, at_hand, records
from replication._recorded.charts import FOLDER_VARIABLE, charts, descriptions
from replication.claims import digitise, papers_in
from replication.claims._digitising import pdf
from replication.claims._digitising.checks import CHECKS, Check
from replication.claims._digitising.series import read_series
from replication.claims._digitising.tables import tables
from replication.errors import DataWarning, InputError

TITLE = "The Price of Made-Up Houses"
VALUES = np.array([3.1, 4.7, 4.7, 4.7, 1.2, -2.6, 0.4, 7.9])
X = np.linspace(60, 340, len(VALUES))
ROWS = {"name": "year", "first": 2001, "step": 1, "count": len(VALUES)}


def height(values):
    return 140 + 17.3 * np.asarray(values)


class Page:
    """Each call draws one path, in printer's points, and gives its number."""

    def __init__(self, words=""):
        self.figure, self.count = Figure((6, 6), frameon=False), 0
        self.figure.text(0.1, 0.9, words)

    def draw(self, *pieces, fill=False, clip=False):
        path = Outline.make_compound_path(*(Outline(piece) for piece in pieces))
        path.should_simplify = False
        points = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans
        if clip:
            picture = PathPatch(Outline.unit_rectangle(), transform=self.figure.transFigure)
            picture.set_clip_path(path, points)
            self.figure.add_artist(picture)
        else:
            self.figure.add_artist(PathPatch(path, fill=fill, transform=points, snap=False))
        self.count += 1 + clip
        return str(self.count - 1 - clip)

    def axis(self, place=height):
        ticks = self.draw(*([(45, y), (50, y)] for y in place([-5, 0, 5, 10])))
        return {"ticks": ticks, "labels": [-5, 10, 5]}

    def scanned(self):
        self.figure.figimage(np.eye(40))
        return self


def save(path, *pages):
    with matplotlib.rc_context({"pdf.fonttype": 42}), PdfPages(path) as file:
        for page in pages:
            file.savefig(page.figure)
    return path


def read(page, folder, **chart):
    drawn = pdf.drawings(save(folder / "chart.pdf", page), 1, [1])
    return read_series({"page": 1, "rows": ROWS} | chart, drawn)


def diamonds(points, size=2):
    return [point + size * np.array([(0, -1), (-1, 0), (0, 1), (1, 0)]) for point in points]


def outline(points, width=1.4):
    """A thick line as a filled shape, with a bevel at each bend."""
    steps = np.diff(points, axis=0)
    side = width / 2 * steps[:, ::-1] * [-1, 1] / np.hypot(*steps.T)[:, None]
    ends = np.stack([points[:-1], points[1:]], axis=1)
    upper, lower = ((ends + sign * side[:, None]).reshape(-1, 2) for sign in (1, -1))
    return np.vstack([upper, lower[::-1]])


def along(points, x):
    return np.column_stack([x, np.interp(x, *points.T)])


def dashes(points):
    # Some bends fall between two dashes.
    starts = np.arange(X[0], X[-1] - 4, 9)
    return [outline(along(points, [a, *X[(a < X) & (a + 4 > X)], a + 4])) for a in starts]


def shaded(points, base):
    return np.vstack([points, [(X[-1], base), (X[0], base), points[0]]])


DRAWINGS = {
    "line": lambda page, points: page.draw(np.delete(points, 2, axis=0)),
    "markers": lambda page, points: page.draw(*diamonds(points), *diamonds(points, 1), fill=True),
    "bars": lambda page, points: page.draw(
        *([(x - 4, 140), (x - 4, y), (x + 4, y), (x + 4, 140)] for x, y in points), fill=True
    ),
    "outline": lambda page, points: page.draw(outline(points), fill=True),
    "dashes": lambda page, points: page.draw(*dashes(points), fill=True),
    "dots": lambda page, points: page.draw(*diamonds(along(points, np.arange(61, 339, 3)), 0.7)),
    "specks": lambda page, points: page.draw(*diamonds(along(points, np.arange(60, 341, 4)), 0.3)),
    "top": lambda page, points: page.draw(shaded(points, 20), clip=True),
    "bottom": lambda page, points: page.draw(shaded(points, 400), fill=True),
    "border": lambda page, points: page.draw(outline(shaded(points, 140)), fill=True),
}


@pytest.mark.parametrize("drawn", DRAWINGS)
def test_each_kind_of_drawing_gives_its_values(drawn, tmp_path):
    page = Page()
    axis, guide = page.axis(), page.draw(np.column_stack([X, height(-VALUES)]))
    paths = DRAWINGS[drawn](page, np.column_stack([X, height(VALUES)]))
    series = {"guide": {"paths": guide, "drawn": "line"}, "it": {"paths": paths, "drawn": drawn}}
    table = read(page, tmp_path, axis=axis, width=1.4, series=series)
    assert list(table.index) == list(range(2001, 2009))
    assert table["it"].to_numpy() == pytest.approx(VALUES, abs=0.001)


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.floats(-5, 10), min_size=2, max_size=30),
    st.floats(0.2, 0.6),
    st.floats(12, 20),
    st.sampled_from(["line", "markers", "outline"]),
)
def test_a_chart_on_pixels_is_read_within_its_pixel(tmp_path_factory, values, pixel, unit, drawn):
    def snapped(places):
        return pixel * np.round(places / pixel)

    def place(values):
        return snapped(140 + unit * np.array(values))

    page = Page()
    points = np.column_stack([snapped(np.linspace(60, 340, len(values))), place(values)])
    paths = page.draw(points) if drawn == "line" else DRAWINGS[drawn](page, points)
    table = read(
        page,
        tmp_path_factory.mktemp("pixels"),
        axis=page.axis(place),
        rows=ROWS | {"count": len(values)},
        series={"it": {"paths": paths, "drawn": drawn, "width": 1.4}},
    )
    # Half a pixel for the point, and at most 0.7 for a least-squares line through four ticks.
    assert table["it"].to_numpy() == pytest.approx(values, abs=1.21 * pixel / unit)


def test_uneven_points_are_placed_by_their_own_axis(tmp_path):
    page, days = Page(), np.array([3, 10, 31, 38, 55, 70, 71.5, 96])
    ticks = page.draw(*([(50 + 3 * day, 30), (50 + 3 * day, 34)] for day in (0, 50, 100)))
    paths = page.draw(outline(np.column_stack([50 + 3 * days, height(VALUES)])), fill=True)
    table = read(
        page,
        tmp_path,
        axis=page.axis(),
        x_axis={"ticks": ticks, "labels": [0, 100, 50]},
        series={"it": {"paths": paths, "drawn": "outline", "width": 1.4}},
    )
    assert table.index.to_numpy() == pytest.approx(days, abs=0.001)
    assert table["it"].to_numpy() == pytest.approx(VALUES, abs=0.001)


@pytest.mark.parametrize("drawn", ["mesh", "columns"])
def test_a_chart_in_three_dimensions_gives_its_heights(drawn, tmp_path):
    def seen(a, b, z):
        return np.array([100 + 10 * a + 23 * b, 200 - 6 * a + 4 * b + 9 * z])

    def ticks(places, labels):
        return {"ticks": page.draw(*([p, p - 2] for p in places)), "labels": labels}

    page, across, back = Page(), [1, 2, 4], [1, 2, 3]
    heights = np.random.default_rng(0).uniform(-4, 4, (3, 3))
    floor = {
        "a": ticks([seen(a, 0.3, -5) for a in (1, 3, 5)], [1, 5, 2]) | {"at": across},
        "b": ticks([seen(5, b, -5) for b in back], [1, 3, 1]) | {"at": back},
    }
    axis = ticks([seen(0, 0.3, z) for z in (-5, 0, 5)], [-5, 5, 5])
    cells = [(a, b, heights[i, j]) for i, a in enumerate(across) for j, b in enumerate(back)]
    if drawn == "mesh":
        grid = np.reshape([seen(*cell) for cell in cells], (3, 3, 2))
        paths = page.draw(*grid, *grid.swapaxes(0, 1))
    else:
        sides = [(da, db) for da in (-0.25, 0.25) for db in (-0.25, 0.25)]
        edges = [[seen(a + i, b + j, h) for h in (0, z)] for a, b, z in cells for i, j in sides]
        paths = page.draw(*edges)
    series = {"it": {"paths": paths, "drawn": drawn, "width": 0.5}}
    table = read(page, tmp_path, axis=axis, floor=floor, series=series)
    assert table["it"].unstack().to_numpy() == pytest.approx(heights, abs=0.001)


def test_a_chained_index_loses_the_drift_of_its_returns():
    returns = np.random.default_rng(0).normal(0.05, 0.08, 30)
    index = 20 * np.exp(np.r_[0, returns.cumsum()])
    dates = pd.date_range("1981-12-31", periods=30, freq="YE", name="date")
    drawn = pd.DataFrame({"index": index[1:], "log_return": returns + 0.003}, dates)
    (table,) = tables("van_bragt_exhibit_2", {}, drawn).values()
    assert table["date"][0] == pd.Timestamp("1980-12-31")
    assert table["index"].to_numpy() == pytest.approx(index)
    assert table["log_return"][1:].to_numpy() == pytest.approx(returns)


def test_the_futures_roll_after_march():
    dates = pd.DatetimeIndex(["2009-03-25", "2009-04-01", "2010-01-06"], name="date")
    drawn = pd.DataFrame({"f1": [1.0, 3, 5], "f2": [2.0, 4, 6]}, dates)
    wide, quotes = tables("fabozzi_figure_6_as_quotes", {}, drawn).values()
    assert wide.equals(drawn.reset_index())
    assert list(quotes["price"]) == [1, 2, 3, 4, 5, 6]
    assert list(quotes["expiry"].dt.year) == [2009, 2010, 2010, 2011, 2010, 2011]


def chart_page(values=VALUES, x=X, place=height):
    page = Page()
    page.axis(place)
    page.draw(np.column_stack([x, height(values)]))
    page.draw(*diamonds(np.column_stack([X, height(-VALUES / 2)])))
    return page


def first_page():
    return Page(f"{TITLE}\nby A. Builder")


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """A paper of two pages, with an input and a result, which prints the input's mean."""
    shared = {"page": 2, "rows": ROWS, "axis": {"ticks": "0", "labels": [-5, 10, 5]}}
    own = {
        "houses": {"figure": "Figure 1", "licensed": True, "error": {"level": 0.01}}
        | {"series": {"level": {"paths": "1", "drawn": "line"}}},
        "found": {"figure": "Figure 2", "licensed": False, "error": {"spread": 0.01}}
        | {"long": "spread", "series": {"seller": {"paths": "2", "drawn": "markers"}}},
    }
    stated = {"citation": "Builder (2009)", "doi": "10.0/x", "edition": "the first", "pages": 2}
    stated["first_page"] = [TITLE, "Builder"]
    stated["charts"] = {name: shared | chart for name, chart in own.items()}
    known = charts()
    for name, chart in stated["charts"].items():
        monkeypatch.setitem(known, name, {"paper": "builder", "title": name} | stated | chart)
    monkeypatch.setitem(descriptions(), "builder", stated)
    monkeypatch.setitem(
        CHECKS,
        "builder",
        lambda read: [Check("houses", "the mean", read["houses"].mean(), 3.01, 0.01)],
    )
    (folder := tmp_path / "my papers").mkdir()
    return save(folder / "any name.pdf", first_page(), chart_page())


def test_the_command_writes_inputs_and_results_apart(paper, command, tmp_path):
    status, out, err = command("digitise", paper, "--out", tmp_path / "a" / "b")
    files = [tmp_path / "a/b/houses.csv", tmp_path / "a/b/results/found.csv"]
    assert (status, out.splitlines()) == (0, list(map(str, files)))
    assert err.count("note:") == 1 and "licensed" in err
    assert sorted(path for path in (tmp_path / "a").rglob("*") if path.is_file()) == files
    assert files[0].read_bytes().startswith(b"year,level\n2001,3.1\n2002,4.7\n2003,4.7\n")
    assert files[1].read_bytes().startswith(b"year,series,spread\n2001,seller,-1.55\n")


def test_a_folder_is_searched_by_content(paper, tmp_path):
    folder = paper.parent
    paper.rename(folder / "download")
    save(folder / "sequel.pdf", Page("More on Houses\nby A. Builder"), Page(TITLE))
    save(folder / "a draft.pdf", first_page())
    (folder / "broken.PDF").write_bytes(b"%PDF-1.4 and no more")
    (folder / "notes.txt").write_text("to read")
    with pytest.warns(DataWarning) as caught:
        assert len(digitise(folder, tmp_path / "out")) == 2
    notices = "\n".join(str(each.message) for each in caught)
    for words in ("sequel.pdf: it is none", "broken.PDF: it is damaged", "a draft.pdf: it has 1"):
        assert f"Passed over {words}" in notices
    assert notices.count("is not among the PDFs") == 4
    assert "notes.txt" not in notices and "licensed" in notices


@pytest.mark.parametrize("cover", [True, False])
def test_a_library_may_add_a_page(cover, paper, tmp_path):
    pages = [first_page(), chart_page()]
    save(paper, *([first_page(), *pages] if cover else [*pages, Page("Terms of use")]))
    file, _ = digitise(paper, tmp_path / "out", report=print)
    assert list(pd.read_csv(file)["level"]) == list(VALUES)


def encrypt(path):
    keys = f"/O <{'11' * 32}> /U <{'22' * 32}> /P -4"
    entry = f"trailer\n<< /Encrypt << /Filter /Standard /V 1 /R 2 {keys} >> /ID [<00> <00>]"
    path.write_bytes(path.read_bytes().replace(b"trailer\n<<", entry.encode()))


def spoil_a_checksum(path):
    """Of the chart's stream, which still unpacks to a drawing."""
    data = bytearray(path.read_bytes())
    streams = [part.partition(b"\nendstream")[0] for part in data.split(b">>\nstream\n")[1:]]
    chart = next(each for each in streams if b" 140 l" in zlib.decompress(each))
    data[data.index(chart) + len(chart) - 1] ^= 1
    path.write_bytes(data)


def redrawn(**changes):
    return lambda path: save(path, first_page(), chart_page(**changes))


REFUSALS = {
    "no such file": Path.unlink,
    "it is empty": lambda path: path.write_bytes(b""),
    "not a PDF": lambda path: path.write_text("<html>Please sign in</html>"),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:900]),
    "damaged": spoil_a_checksum,
    "encrypted": encrypt,
    "none of the papers": lambda path: save(path, Page("On Something Else"), chart_page()),
    "it is a scan": lambda path: save(path, Page().scanned(), Page().scanned()),
    "page 2 is a scan": lambda path: save(path, first_page().scanned(), Page("OCR").scanned()),
    "4 pages, not 2, so is another edition": lambda path: save(path, *[first_page()] * 4),
    "Figure 1 .* lacks the drawing": lambda path: save(path, first_page(), Page("Prose")),
    "3 ticks where there should be 4": redrawn(place=lambda labels: height(labels[1:])),
    "ticks are not evenly spaced": redrawn(place=lambda labels: height(labels) ** 1.05),
    "not have 8 evenly spaced points": redrawn(values=VALUES[1:], x=np.linspace(60, 340, 7)),
    "gives 3.112 for the mean, not 3.01. It is another edition": redrawn(values=VALUES + 0.0999),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause_and_writes_nothing(cause, paper, tmp_path):
    files = digitise(paper, tmp_path / "kept", report=print)
    before = [file.read_bytes() for file in files]
    REFUSALS[cause](paper)
    for out in ("kept", "new"):
        with pytest.raises(InputError, match=f"any name.pdf: .*{cause}"):
            digitise(paper, tmp_path / out)
    assert [file.read_bytes() for file in files] == before
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("cause", ["none of the papers", "encrypted", "it is a scan"])
def test_a_folder_without_a_paper_is_refused(cause, paper, command, tmp_path):
    REFUSALS[cause](paper)
    status, _, err = command("digitise", paper.parent, "--out", tmp_path / "out")
    assert status == 2 and "holds none of the papers" in err and cause in err.splitlines()[1]


@pytest.mark.parametrize("obstacle", ["results", "results/found.csv/file"])
def test_no_file_is_replaced_unless_all_can_be(obstacle, paper, tmp_path):
    (tmp_path / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / obstacle).touch()
    (tmp_path / "houses.csv").write_text("mine")
    with pytest.raises(InputError, match="cannot write"):
        digitise(paper, tmp_path)
    assert (tmp_path / "houses.csv").read_text() == "mine"


@pytest.mark.parametrize("before", [None, "elsewhere"])
def test_papers_in_lends_the_readings_and_takes_them_back(before, paper, monkeypatch):
    if before:
        monkeypatch.setenv(FOLDER_VARIABLE, before)
    notices = []
    with pytest.raises(KeyError), papers_in(paper.parent, report=notices.append) as readings:
        assert at_hand("houses") == readings / "houses.csv"
        raise KeyError
    assert os.environ.get(FOLDER_VARIABLE) == before and not readings.exists()
    assert len(notices) == 4 and all("is not among" in notice for notice in notices)


def test_record_writes_what_the_papers_allow_and_keeps_the_rest(
    paper, command, tmp_path, monkeypatch
):
    def mean(files):
        return {"mean": pd.read_csv(files["houses"]).mean().to_frame("mean")}

    for name, inputs in (("trial-a", "houses"), ("trial-b", "fabozzi_figure_7")):
        monkeypatch.setitem(records.REGISTRY, name, Recorded(name, (inputs,), mean))
    monkeypatch.setattr(records, "FOLDER", tmp_path)
    status, _, err = command("record", "trial-")
    assert status == 2 and "--papers" in err
    status, out, _ = command("record", "trial-", "--papers", paper.parent)
    assert (status, out) == (0, "trial-a: written\ntrial-b: kept, for want of fabozzi_figure_7\n")
    assert "my papers" not in (tmp_path / "trial-a.json").read_text()
    assert command("record", "trial-a", "--check", "--papers", paper.parent)[0] == 0


def test_check_grades_with_the_readings_at_hand(paper, command, monkeypatch):
    monkeypatch.setattr(
        "replication.claims.ledger", lambda *_: pd.read_csv(at_hand("houses")).head(1)
    )
    status, out, err = command("check", "--json", "--papers", paper.parent)
    assert (status, json.loads(out)) == (0, [{"year": 2001, "level": 3.1}])
    assert "note: Geltner and Fisher (2007)" in err


def test_build_runs_its_notebooks_with_the_readings_at_hand(paper, command, tmp_path, monkeypatch):
    def stop(names, *_):
        raise InputError(f"reached with {at_hand('houses').name}")

    monkeypatch.setattr("replication.publishing._building._run_all", stop)
    status, _, err = command("build", "--out", tmp_path / "site", "--papers", paper.parent)
    assert status == 2 and "reached with houses.csv" in err and "note: Geltner" in err
    assert FOLDER_VARIABLE not in os.environ


@pytest.mark.parametrize("name", ["build", "check", "record"])
def test_a_wrong_folder_stops_a_command(name, command, tmp_path):
    status, out, err = command(name, "--papers", tmp_path)
    assert (status, out) == (2, "") and "holds none of the papers" in err


def test_the_ledger_does_not_load_the_pdf_library():
    code = "import sys, replication.claims; sys.exit('pdfminer' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
