"""What became of the papers' findings, and where a recorded result came from."""

from html import escape
from typing import Any

import pandas as pd

from replication._recorded import Record
from replication.claims import PAPERS, finding_counts, findings
from replication.publishing._ledger import badge, shown_value
from replication.publishing._markup import exhibit_anchor, inline, literal, with_minus_signs
from replication.publishing._tables import cells, html_table, table_block

_KIND_NAMES = {"result": "Results", "formula": "Formulas", "arithmetic": "Arithmetic"}


def findings_html(rows: pd.DataFrame, main_only: bool = True) -> str:
    found = findings(rows)
    found = found[found["main"] | (not main_only)]
    prose, lines = [True, True], []
    for row in found.itertuples():
        summary = f"<br><small>{inline(row.summary)}</small>" if row.summary else ""
        said = f'<span data-finding="{row.finding}">{inline(row.statement)}</span>{summary}'
        lines.append(f"<tr>{cells('td', [said, _what_became(row)], prose)}</tr>")
    head = f"<tr>{cells('th', ['The paper finds', 'We find'], prose)}</tr>"
    groups = [PAPERS[paper] for paper in found["paper"]] * (found["paper"].nunique() > 1)
    text = "**Main findings,** and what became of each." if main_only else "**Every finding.**"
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
        return "<p>No claim here has an open relative.</p>"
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
    head = cells("th", ("Claim", "Printed", "Relative", "Standard error", "Outcome"), prose)
    groups = [f"On {escape(found['series'])}" for found in tried["relative"]]
    kept = any(found["recorded"] for found in tried["relative"])
    text = (
        "**On open relatives.** A number agrees if it is within 1.96 standard errors of the "
        "printed one, but is inconclusive if that margin exceeds the printed number, or is all "
        "that keeps it within a stated limit. This is evidence about the finding, and no "
        "verdict on the paper."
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


def _what_became(row: Any) -> str:
    notes = [row.kind]
    if row.outcome == "mixed":
        notes.append(f"{row.differing} of {row.rows} checks differ")
    tried = {
        "agrees": row.relative_agrees,
        "is inconclusive": row.relative_inconclusive,
        "disagrees": row.relative_disagrees,
    }
    several = sum(tried.values()) > 1
    said = [f"{word} in {n}" if several else word for word, n in tried.items() if n]
    if said and row.outcome == "needs data":
        notes.append(f"an open relative {', '.join(said)}" + " checks" * several)
    return f"{badge(row.verdict)}<br><small>{'; '.join(notes)}</small>"
