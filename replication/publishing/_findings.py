"""What became of the papers' findings, and where a recorded result came from."""

from html import escape
from typing import Any

import pandas as pd

from replication._recorded import Record
from replication.claims import PAPERS, finding_counts, findings
from replication.publishing._ledger import badge, shown_value
from replication.publishing._markup import (
    exhibit_anchor,
    in_words,
    inline,
    literal,
    with_minus_signs,
)
from replication.publishing._tables import cells, html_table, table_block

_KIND_NAMES = {"result": "Results", "formula": "Formulas", "arithmetic": "Arithmetic"}


def findings_html(rows: pd.DataFrame, main_only: bool = True) -> str:
    found = findings(rows)
    found = found[found["main"] | (not main_only)]
    # Only a main finding has remarks. Without them, most take one line.
    if found["main"].any():
        names, contents, text = ["The paper finds", "We find"], _with_remarks, "**Every finding.**"
    else:
        names, contents = ["The paper finds", "Kind", "We find"], _in_brief
        text = "**The lesser findings.**"
    text = "**Main findings,** and what became of each." if main_only else text
    prose = [True] * len(names)
    head = f"<tr>{cells('th', names, prose)}</tr>"
    lines = [f"<tr>{cells('td', contents(row), prose)}</tr>" for row in found.itertuples()]
    groups = [PAPERS[paper] for paper in found["paper"]] * (found["paper"].nunique() > 1)
    anchor = exhibit_anchor("table", "main-findings" if main_only else "findings")
    body = html_table(head, lines, groups)
    return table_block(found.reset_index(drop=True), text, ".0f", body, anchor)


def counts_html(rows: pd.DataFrame) -> str:
    text = (
        "**Findings by kind.** A result comes from data or simulation, a formula is an equation "
        "or worked example, and arithmetic sets printed numbers against each other."
    )
    counts = finding_counts(rows).rename(index=_KIND_NAMES)
    return table_block(counts, text, ".0f", anchor=exhibit_anchor("table", "findings-by-kind"))


def relatives_html(rows: pd.DataFrame) -> str:
    tried = rows[rows["relative"].notna()].reset_index(drop=True)
    if tried.empty:
        return "<p>No claim here has a proxy series.</p>"
    data = tried[["statement", "printed"]].join(pd.DataFrame(list(tried["relative"])))
    prose, lines = [True, False, False, False, True], []
    for row, found in zip(tried.itertuples(), tried["relative"], strict=True):
        evidence = escape(with_minus_signs(found["evidence"]))
        contents = (
            escape(row.statement) + (f"<br><small>{evidence}</small>" if evidence else ""),
            shown_value(row.printed, 7),
            shown_value(found["computed"], 3),
            shown_value(found["standard_error"], 2),
            badge(found["outcome"]),
        )
        lines.append(f"<tr>{cells('td', contents, prose)}</tr>")
    head = cells("th", ("Claim", "Printed", "On the proxy", "Standard error", "Outcome"), prose)
    groups = [f"On {escape(found['series'])}" for found in tried["relative"]]
    kept = any(found["recorded"] for found in tried["relative"])
    text = (
        "**On proxy series.** An estimate agrees if its 95% confidence interval holds the printed "
        "number. It is inconclusive if the margin of error exceeds that number, or is all that "
        "keeps it within a stated limit. This is evidence about the finding, and no verdict on "
        "the paper."
    ) + " These results are recorded." * kept
    body = html_table(f"<tr>{head}</tr>", lines, groups)
    return table_block(data, text, ".6g", body, exhibit_anchor("table", "on-open-relatives"))


def record_note(record: Record) -> list[str]:
    """Paragraphs of Markdown."""
    inputs = "; ".join(
        f"{each['publisher']}, *{each['title']}* ({each['vintage']}, SHA-256 {each['sha256'][:12]})"
        for each in record.inputs
    )
    opening = (
        "**Computed in this run** from"
        if record.fresh
        else "**Recorded results.** We may not ship the data, so these were computed earlier from"
    )
    return [f"{opening} {inputs}.", *([literal(record.notice)] if record.notice else [])]


def _in_brief(row: Any) -> list[str]:
    said = f'<span data-finding="{row.finding}">{inline(row.statement)}</span>'
    return [said, row.kind, badge(row.verdict)]


def _with_remarks(row: Any) -> list[str]:
    said, kind, verdict = _in_brief(row)
    remarks = filter(None, [verdict, inline(row.summary), _tallies(row)])
    return [f"{said} <em>({kind})</em>", " ".join(remarks)]


def _tallies(row: Any) -> str:
    """Sentences on the checks behind a finding that is mixed, or that needs data."""
    if row.outcome == "mixed":
        return f"Of {row.rows} checks, {row.differing} differ{'s' * (row.differing == 1)}."
    counts = {
        ("agrees", "agree"): row.relative_agrees,
        ("is inconclusive", "are inconclusive"): row.relative_inconclusive,
        ("disagrees", "disagree"): row.relative_disagrees,
    }
    total = sum(counts.values())
    if row.outcome != "needs data" or not total:
        return ""
    found = {verbs[count > 1]: count for verbs, count in counts.items() if count}
    if len(found) == 1:
        checks = "the one check" if total == 1 else f"the {total} checks"
        return f"On proxy series, {checks} {next(iter(found))}."
    outcomes = in_words(f"{count} {verb}" for verb, count in found.items())
    return f"Of {total} checks on proxy series, {outcomes}."
