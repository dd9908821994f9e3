"""Text, tables and download links as HTML, with a user's text kept as text."""

import base64
import html
import re
import unicodedata
from collections.abc import Mapping
from numbers import Real
from pathlib import Path

import pandas as pd
from markdown_it import MarkdownIt

from replication._export import to_csv, to_json
from replication.figures import MODEL_NAMES

_MARKDOWN = MarkdownIt("commonmark")
_MEDIA = {"csv": "text/csv", "tex": "application/x-tex", "svg": "image/svg+xml"}
_LATEX = {"−": "$-$", "√": r"$\surd$", "±": r"$\pm$", "²": "$^2$", "<": "$<$", ">": "$>$"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\~{}", "^": r"\^{}", "[": "{[}", "*": "{*}"}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}

Formats = str | Mapping[str, str]


def literal(text: object) -> str:
    """`text` for use inside Markdown, where it will show as typed."""
    words = " ".join(str(text).split())
    escaped = re.sub(r"[!-+/<->@\[-`{-~]", lambda found: f"&#{ord(found[0])};", words)
    maths = "$" in words or "\\" in words
    return f'<span class="tex2jax_ignore mathjax_ignore">{escaped}</span>' if maths else escaped


def inline(markdown: str) -> str:
    return _MARKDOWN.renderInline(markdown)


def plain(markdown: str) -> str:
    return html.unescape(re.sub(r"<[^>]+>", "", inline(markdown)))


def slug(text: str) -> str:
    """The anchor that Sphinx gives a heading."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")


def caption(markdown: str, files: Mapping[str, str]) -> str:
    """A caption and its downloads, which are named after its first sentence."""
    name = slug(plain(markdown).split(". ")[0])[:50] or "download"
    links = "".join(
        f' <a class="download" download="{name}.{ending}" href="data:{_MEDIA[ending]};base64,'
        f'{base64.b64encode(content.encode()).decode()}">{label}</a>'
        for ending, label in (("svg", "SVG"), ("csv", "CSV"), ("tex", "LaTeX"))
        if (content := files.get(ending))
    )
    return f'<p class="legend tex2jax_ignore mathjax_ignore">{inline(markdown)}{links}</p>'


def table_block(
    table: pd.DataFrame, text: str, formats: Formats, markup: pd.DataFrame | None = None
) -> str:
    """A captioned table. Columns of `markup` are trusted HTML to show in place of the table's."""
    labelled = table.rename(index=_label, columns=_label)
    words = _formatted(table, formats).set_axis(labelled.index).set_axis(labelled.columns, axis=1)
    has_index = table.index.name is not None or not isinstance(table.index, pd.RangeIndex)
    cells = words.map(html.escape).rename(index=html.escape, columns=html.escape)
    for name in [] if markup is None else markup:
        cells[name] = markup[name].to_numpy()  # type: ignore[index]
    prose = [not any(map(_is_number, table.iloc[:, at])) for at in range(table.shape[1])]
    if cells.columns.nlevels == 1:
        for at in [at for at, is_prose in enumerate(prose) if is_prose]:
            cells.isetitem(at, cells.iloc[:, at].map('<span class="text">{}</span>'.format))
        names = zip(cells, prose, strict=True)
        cells.columns = [f'<span class="text">{n}</span>' if left else n for n, left in names]
    # The index's name goes in the corner, and not on a row of its own.
    corner = [*[None] * (cells.columns.nlevels - 1), cells.index.names[-1]]
    cells = cells.rename_axis(index=[None] * cells.index.nlevels, columns=corner)
    with pd.option_context("display.max_colwidth", None):
        body = cells.to_html(escape=False, border=0, index=has_index, index_names=has_index)
    files = {"csv": to_csv(labelled, has_index), "tex": _latex(words, has_index, prose)}
    return f'{caption(text, files)}<div class="scrolls tex2jax_ignore mathjax_ignore">{body}</div>'


def widget(name: str, body: str, data: object = None) -> str:
    """`body` with its script from ``assets`` inlined, so that it needs no server."""
    script = (Path(__file__).parent / "assets" / f"{name}.js").read_text(encoding="utf-8")
    payload = to_json(data, indent=None).replace("<", "\\u003c")
    return (
        f'<div id="{name}" class="tex2jax_ignore mathjax_ignore">{body}'
        f'<script type="application/json">{payload}</script></div><script>{script}</script>'
    )


def number(value: float, form: str = ".4g") -> str:
    """With a true minus sign, and none on a zero."""
    signed = f"+z{form[1:]}" if form.startswith("+") else f"z{form}"
    return format(float(value), signed).replace("-", "−")


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and not pd.isna(value)


def _label(label: object) -> str:
    return f"{label:g}" if isinstance(label, float) else MODEL_NAMES.get(str(label), str(label))


def _formatted(table: pd.DataFrame, formats: Formats) -> pd.DataFrame:
    """A column's label is looked up in `formats` before the row's, and ``""`` last."""
    by_label = {"": formats} if isinstance(formats, str) else formats

    def cell(value: object, *labels: object) -> str:
        if not _is_number(value):
            return "–" if pd.isna(value) else str(value)
        names = [
            name for label in labels for name in (label if isinstance(label, tuple) else [label])
        ]
        form = next((by_label[name] for name in [*names, ""] if name in by_label), ".4g")
        return number(value, form)  # type: ignore[arg-type]

    rows = zip(table.index, table.astype(object).to_numpy(), strict=True)
    cells = [[cell(v, c, row) for c, v in zip(table, values, strict=True)] for row, values in rows]
    return pd.DataFrame(cells, columns=table.columns)


def _latex(words: pd.DataFrame, has_index: bool, prose: list[bool]) -> str:
    def character(symbol: str) -> str:
        name = unicodedata.name(symbol, "").replace("LAMDA", "LAMBDA").split()
        if name[:1] == ["GREEK"]:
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
