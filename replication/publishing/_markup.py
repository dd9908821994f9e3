"""Text and download links as HTML, with a user's text kept as text."""

import base64
import html
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from replication._export import to_json
from replication.errors import InputError

# Pandoc's rule for dollar signs, under which "$5 or $6" is money.
_MARKDOWN = MarkdownIt("commonmark").use(dollarmath_plugin, allow_space=False, allow_digits=False)
_MARKDOWN.add_render_rule(
    "math_inline",
    lambda _, tokens, at, *__: (
        f'<span class="math mathjax_process">\\({html.escape(tokens[at].content)}\\)</span>'
    ),
)
LATEX_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\~{}", "^": r"\^{}"}
LATEX_ESCAPES |= {character: f"\\{character}" for character in "&%$#_{}"}
_MEDIA = {"csv": "text/csv", "tex": "application/x-tex", "svg": "image/svg+xml"}


def literal(text: object) -> str:
    """Text from a user's file, made safe to put in a paragraph or a caption.

    Args:
        text: Anything, as `str` has it.

    Returns:
        Markdown that shows it as typed, on one line.
    """
    words = " ".join(str(text).split())
    escaped = re.sub(r"[!-+/<->@\[-`{-~]", lambda found: f"&#{ord(found[0])};", words)
    maths = "$" in words or "\\" in words
    return f'<span class="tex2jax_ignore mathjax_ignore">{escaped}</span>' if maths else escaped


def in_words(items: Iterable[str]) -> str:
    """``a, b and c``; empty if there are none."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def inline(markdown: str) -> str:
    return _MARKDOWN.renderInline(markdown)


def plain(markdown: str) -> str:
    return words_of(inline(markdown))


def words_of(markup: str) -> str:
    """The text of our own HTML, without its downloads."""
    bare = re.sub(r'<span class="math [^>]*>\\\((.*?)\\\)</span>', r"\1", markup)
    return html.unescape(re.sub(r'<a class="download".*?</a>|<[^>]+>', "", bare)).strip()


def slug(text: str) -> str:
    """The anchor that Sphinx gives a heading."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")


def caption(markdown: str, files: Mapping[str, str], anchor: str | None = None) -> str:
    """A caption and its downloads, which are named after its first sentence.

    The build numbers a caption that has an `anchor`, from :func:`exhibit_anchor`.
    """
    name = slug(plain(markdown).split(". ")[0])[:50] or "download"
    links = "".join(
        f' <a class="download" download="{name}.{ending}" href="data:{_MEDIA[ending]};base64,'
        f'{base64.b64encode(content.encode()).decode()}">{label}</a>'
        for ending, label in (("svg", "SVG"), ("csv", "CSV"), ("tex", "LaTeX"))
        if (content := files.get(ending))
    )
    mark = f' data-exhibit="{anchor}"' if anchor else ""
    return f'<p class="legend tex2jax_ignore mathjax_ignore"{mark}>{inline(markdown)}{links}</p>'


def exhibit_anchor(kind: str, label: str | None) -> str:
    """``figure-label`` or ``table-label``. With no label, the build counts them instead."""
    if label is None:
        return kind
    if not isinstance(label, str) or not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", label):
        raise InputError(
            f"a {kind}'s label is lower-case letters and digits joined by hyphens, not {label!r}"
        )
    return f"{kind}-{label}"


def note(*paragraphs: str) -> str:
    """Markdown set apart from the chapter's own prose."""
    body = "".join(f"<p>{inline(paragraph)}</p>" for paragraph in paragraphs)
    return f'<div class="run-note tex2jax_ignore mathjax_ignore">{body}</div>'


def folded(summary: str, body: str) -> str:
    """`body` behind a line that opens it. Both are trusted HTML."""
    return (
        '<details class="folded"><summary class="tex2jax_ignore mathjax_ignore">'
        f"{summary}</summary>{body}</details>"
    )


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


def with_minus_signs(text: str) -> str:
    """A hyphen that signs a number becomes a minus."""
    return re.sub(r"(^|[ (*])-(?=\d)", r"\1−", text)
