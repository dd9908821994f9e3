"""A data frame as a captioned HTML table, with its CSV and LaTeX."""

import unicodedata
from collections.abc import Mapping, Sequence
from html import escape
from itertools import groupby
from numbers import Real
from typing import Any

import pandas as pd

from replication._export import to_csv
from replication.figures import MODEL_NAMES
from replication.publishing._markup import LATEX_ESCAPES, caption, number

_LATEX = {"−": "$-$", "√": r"$\surd$", "±": r"$\pm$", "²": "$^2$", "<": "$<$", ">": "$>$"}
_LATEX |= {"₁": "$_1$", "₂": "$_2$", "₃": "$_3$", "′": "$'$", "½": "1/2"}
_LATEX |= {"[": "{[}", "*": "{*}"} | LATEX_ESCAPES

Formats = str | Mapping[str, str]


def table_block(
    table: pd.DataFrame,
    text: str,
    formats: Formats,
    body: str | None = None,
    anchor: str | None = None,
) -> str:
    """`body`, from :func:`html_table`, is shown in place of the table's own cells if given."""
    labelled = table.rename(index=_label, columns=_label)
    words = pd.DataFrame(_formatted(table, formats), labelled.index, labelled.columns)
    has_index = table.index.name is not None or not isinstance(table.index, pd.RangeIndex)
    prose = [not any(map(_is_number, table.iloc[:, at])) for at in range(table.shape[1])]
    files = {"csv": to_csv(labelled, has_index), "tex": _latex(words, has_index, prose)}
    return caption(text, files, anchor) + (body or html_cells(words, has_index, prose))


def html_table(head: str, rows: Sequence[str], groups: Sequence[str] = ()) -> str:
    """From trusted HTML. Rows in a named group go under one heading, which saves a column."""
    body = []
    for group, members in groupby(
        zip(groups or [""] * len(rows), rows, strict=True), lambda r: r[0]
    ):
        own = [row for _, row in members]
        if group:
            span = own[0].count("<td") + own[0].count("<th")
            own.insert(0, f'<tr class="group"><th colspan="{span}">{group}</th></tr>')
        body.append(f"<tbody>{''.join(own)}</tbody>")
    return (
        '<div class="scrolls tex2jax_ignore mathjax_ignore"><table class="dataframe">'
        f"<thead>{head}</thead>{''.join(body)}</table></div>"
    )


def cells(tag: str, contents: Sequence[str], prose: Sequence[bool]) -> str:
    """Prose is set to the left and may wrap; numbers are set to the right."""
    starts = (f'<{tag} class="text">' if left else f"<{tag}>" for left in prose)
    return "".join(f"{start}{text}</{tag}>" for start, text in zip(starts, contents, strict=True))


def html_cells(words: pd.DataFrame, has_index: bool, prose: list[bool]) -> str:
    def stub(label: object) -> str:
        return f'<th class="stub">{escape(str(label or ""))}</th>' if has_index else ""

    safe, head = words.map(escape).rename(columns=escape), ""
    if safe.columns.nlevels > 1:
        spans = ((name, len(list(run))) for name, run in groupby(safe.columns.get_level_values(0)))
        upper = "".join(f'<th colspan="{span}">{name}</th>' for name, span in spans)
        head = f"<tr>{stub('')}{upper}</tr>"
    lower = cells("th", safe.columns.get_level_values(-1), prose)
    head += f"<tr>{stub(safe.index.names[-1])}{lower}</tr>"
    labelled = zip(safe.index.get_level_values(-1), safe.to_numpy(), strict=True)
    rows = [f"<tr>{stub(label)}{cells('td', row, prose)}</tr>" for label, row in labelled]
    groups = list(map(escape, safe.index.get_level_values(0))) if safe.index.nlevels > 1 else []
    return html_table(head, rows, groups)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and not pd.isna(value)


def _label(label: object) -> str:
    return f"{label:g}" if isinstance(label, float) else MODEL_NAMES.get(str(label), str(label))


def _formatted(table: pd.DataFrame, formats: Formats) -> list[list[str]]:
    """A column's label is looked up in `formats` before the row's, and ``""`` last."""
    by_label = {"": formats} if isinstance(formats, str) else formats

    def cell(value: float, *labels: Any) -> str:
        if not _is_number(value):
            return "–" if pd.isna(value) else str(value)
        names = [n for label in labels for n in (label if isinstance(label, tuple) else [label])]
        return number(value, next((by_label[n] for n in [*names, ""] if n in by_label), ".4g"))

    rows = zip(table.index, table.astype(object).to_numpy(), strict=True)
    return [[cell(v, c, row) for c, v in zip(table, values, strict=True)] for row, values in rows]


def _latex(words: pd.DataFrame, has_index: bool, prose: list[bool]) -> str:
    def character(symbol: str) -> str:
        name = unicodedata.name(symbol, "").replace("LAMDA", "LAMBDA").split()
        if name[:1] == ["GREEK"] and len(name) == 4:
            return f"$\\{name[-1].title() if 'CAPITAL' in name else name[-1].lower()}$"
        return _LATEX.get(symbol, symbol)

    def escaped(text: str) -> str:
        return "".join(map(character, text))

    safe = words.map(escaped).rename(index=escaped, columns=escaped)
    safe.index.names = [name and escaped(name) for name in safe.index.names]
    columns = "l" * safe.index.nlevels * has_index + "".join("l" if p else "r" for p in prose)
    return safe.rename_axis(columns=[None] * safe.columns.nlevels).to_latex(
        index=has_index, column_format=columns, multirow=False
    )
