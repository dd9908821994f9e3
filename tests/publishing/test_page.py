import base64
import html
import re
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, InsufficientDataError, Market
from replication.claims import VERDICTS
from replication.figures import MODEL_COLOURS, Panel, chart
from replication.models import lizieri
from replication.publishing import _findings, _lab, _markup, page

HOSTILE = '=<script>"x"</script> $a_b$ *c* [d](e) \\(f\\)'


def download(markup, ending):
    return base64.b64decode(re.search(rf'\.{ending}" href="[^,]+,([^"]+)', markup)[1]).decode()


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.text(st.sampled_from("<>&\"'$\\*_`[]()!#{}|~=-:/. ab1"), min_size=1))
def test_literal_text_survives_markdown(text):
    rendered = _markup.inline(f"a {page.literal(text)} z")
    bare = re.sub(r'<span class="[\w ]+">|</span>', "", rendered)
    assert "<" not in bare
    assert html.unescape(bare).split() == ["a", *text.split(), "z"]


def test_a_table_keeps_text_as_text_in_every_format(shown):
    table = pd.DataFrame({HOSTILE: [-0.12345], "λ": [HOSTILE]}, ["van_bragt"])
    page.table(table, "**A table.**", ".1%")
    markup = shown[0]["text/html"]
    assert "<script" not in markup
    assert "<td>−12.3%</td>" in markup
    assert download(markup, "csv").splitlines()[1].startswith("Van Bragt et al.,-0.12345,\"'=<")
    latex = download(markup, "tex")
    for escaped in (r"$-$12.3\%", r"\$a\_b\$", r"\textbackslash{}(f", r"$\lambda$"):
        assert escaped in latex


def test_a_figure_keeps_text_as_text_and_repeats_exactly(shown):
    for _ in range(2):
        drawn = chart(Panel(HOSTILE).lines(pd.Series([1, 2]), "$\\nonsense$"))
        page.figure(drawn, f"**A figure.** {page.literal(HOSTILE)}")
    assert shown[:2] == shown[2:]
    assert shown[0]["text/plain"] == f"A figure. {HOSTILE}"
    assert "<script" not in download(shown[1]["text/html"], "svg")
    assert "$\\nonsense$" in download(shown[1]["text/html"], "svg")


def test_a_model_keeps_its_colour_in_any_position():
    axes = chart(Panel().lines(pd.DataFrame({"other": [1, 2], "fabozzi": [2, 1]}))).axes[0]
    assert axes.lines[1].get_color() == MODEL_COLOURS["fabozzi"] != axes.lines[0].get_color()


def test_only_too_little_data_is_forgiven(shown):
    with page.if_data_allow("the test"):
        raise InsufficientDataError("<b> is short")
    assert "Left out: the test</strong>, because &lt;b&gt; is short." in shown[0]["text/html"]
    with pytest.raises(InputError, match="wrong"), page.if_data_allow():
        raise InputError("wrong")


def test_sentences():
    assert page.spans([2009, 2004, 2005, 2006, 2005]) == "2004–2006, 2009"
    verdicts = pd.DataFrame({"verdict": ["differs"] + ["close"] * 11})
    assert page.tally(verdicts) == "Of 12 claims, 11 are close and 1 differs."


def test_an_unknown_assumption_is_named():
    with pytest.raises(InputError, match="stamp_duty"):
        page.changed(lizieri.Assumptions(), {"stamp_duty": 0.1})


@pytest.mark.parametrize("months", [3, 9, 14, 23])
def test_a_short_date_axis_is_ticked_at_the_months_that_it_names(months):
    series = pd.Series(1.0, pd.period_range("2008-10", periods=months, freq="M"))
    axis = chart(Panel().lines(series)).axes[0].xaxis
    places = axis.get_majorticklocs()
    named = [pd.Period(label) for label in axis.get_major_formatter().format_ticks(places)]
    assert list(places) == pytest.approx([m.year + (m.month - 1) / 12 for m in named], abs=1e-6)
    assert 3 <= len(places) <= 12


@pytest.mark.parametrize("label", ["Upper", "two words", 'a"b', "", 3])
def test_a_label_that_makes_no_clean_link_is_refused(label):
    with pytest.raises(InputError, match="lower-case letters and digits"):
        page.table(pd.DataFrame({"a": [1]}), "A table.", label=label)


def test_the_note_on_the_data_has_every_readers_notices(shown):
    swaptions = pd.DataFrame()
    swaptions.attrs["notices"] = ["Left out 1 swaption."]
    quotes = SimpleNamespace(notices=("Left out <2> quotes.",))
    page.terms(Market.load(), swaptions, None, quotes)
    assert "<p>Left out 1 swaption.</p><p>Left out &lt;2&gt; quotes.</p>" in shown[0]["text/html"]


@pytest.mark.parametrize(
    ("outcome", "counts", "said"),
    [
        ("mixed", (0, 0, 0), "Of 4 checks, 1 differs."),
        ("holds", (2, 0, 0), ""),
        ("needs data", (0, 0, 0), ""),
        ("needs data", (0, 1, 0), "On proxy series, the one check is inconclusive."),
        ("needs data", (2, 0, 0), "On proxy series, the 2 checks agree."),
        ("needs data", (1, 0, 2), "Of 3 checks on proxy series, 1 agrees and 2 disagree."),
    ],
)
def test_the_checks_behind_a_finding_are_told_in_a_sentence(outcome, counts, said):
    names = ("relative_agrees", "relative_inconclusive", "relative_disagrees")
    proxies = dict(zip(names, counts, strict=True))
    assert (
        _findings._tallies(SimpleNamespace(outcome=outcome, rows=4, differing=1, **proxies)) == said
    )


def test_each_verdict_has_a_colour_of_its_own(root):
    sheet = (root / "book" / "_static" / "book.css").read_text(encoding="utf-8")
    colours = {name: _lab.verdict_colour([name]) for name in (*VERDICTS, "mixed")}
    assert len(set(colours.values())) == len(colours)
    for name in set(colours) - {"needs data"}:
        assert re.search(rf"^\.verdict.*\.{name}\b.* {colours[name]};", sheet, re.MULTILINE)


def test_a_command_in_a_reason_is_set_as_code(shown):
    with page.if_data_allow():
        raise InsufficientDataError("`<b>` is licensed; `replication build --papers DIR` reads it")
    markup = shown[0]["text/html"]
    assert "`&lt;b&gt;` is licensed; <code>replication build --papers DIR</code>" in markup
