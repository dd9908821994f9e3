"""A paper's figures and tables with links to ours, and what its PDF would add."""

import re
from html import escape

import pandas as pd

from replication._recorded import Record, at_hand
from replication._recorded.charts import charts
from replication.claims import paper_map
from replication.claims._specification import specification
from replication.publishing._ledger import badge
from replication.publishing._markup import exhibit_anchor, in_words, literal, slug
from replication.publishing._tables import cells, html_table, table_block

_EXHIBIT = re.compile(r"(Exhibit|Figure|Table)s? (\d+)")


def exhibits_html(rows: pd.DataFrame) -> str:
    sections = specification(rows["paper"].iloc[0])["sections"]
    items = paper_map(rows)
    found = [(match[1], int(match[2]), at) for at, match in _matches(items["where"])]
    items = items.iloc[[at for *_, at in sorted(found)]].reset_index(drop=True)
    lines, prose = [], [True] * 3
    for row in items.itertuples():
        _, _, *anchor = sections[row.section][row.where]
        link = f'<a href="#{anchor[0] if anchor else slug(row.section)}">{escape(row.subject)}</a>'
        badges = " ".join(badge(verdict, count) for verdict, count in row.verdicts.items())
        lines.append(f"<tr>{cells('td', (row.where, link, badges or 'no claim'), prose)}</tr>")
    head = f"<tr>{cells('th', ('In the paper', 'Ours', 'Checks'), prose)}</tr>"
    text = "**The paper's exhibits,** with links to ours."
    data, anchor = items[["where", "subject", "section"]], exhibit_anchor("table", "exhibits")
    return table_block(data, text, ".0f", html_table(head, lines), anchor)


def _matches(places: pd.Series) -> list[tuple[int, re.Match[str]]]:
    return [(at, match) for at, place in enumerate(places) if (match := _EXHIBIT.match(place))]


def series_note(paper: str) -> str:
    """Whether this run has the series in the paper's charts. Empty if it has no such charts."""
    own = {name: c for name, c in charts().items() if c["paper"] == paper and c["licensed"]}
    if not own:
        return ""
    figures = in_words(chart["figure"] for chart in own.values())
    doi = next(iter(own.values()))["doi"]
    opening = (
        f"**The authors' own data** are read from {figures} of [the paper](https://doi.org/{doi})."
    )
    if all(map(at_hand, own)):
        return f"{opening} This run had that reading, and computed every result on it afresh."
    return (
        f"{opening} They are licensed, so this page shows recorded estimates and verdicts. With "
        "the paper's PDF, `replication build --papers DIR` computes them afresh and draws the "
        "series too."
    )


def origin(record: Record) -> str:
    if record.supplied:
        return f"Computed on your {literal(record.supplied)}."
    if not record.inputs or any(each["name"] not in charts() for each in record.inputs):
        return f"{'Computed' if record.fresh else 'Recorded'}. {literal(record.notice)}".strip()
    used = [charts()[each["name"]] for each in record.inputs]
    figures = " and ".join(chart["figure"] for chart in used)
    citations = {chart["citation"] for chart in used}
    if len(citations) > 1:
        figures = " and ".join("{figure} of {citation}".format(**chart) for chart in used)
    else:
        figures += f" of {citations.pop()}"
    made = "Computed" if record.fresh else "Recorded,"
    return f"{made} from {figures}. {literal(record.notice)}".strip()
