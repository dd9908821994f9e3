"""LaTeX mathematics as Typst's, by pandoc."""

import json
import re
import subprocess
from collections.abc import Mapping

import pypandoc
from bs4 import Tag

from replication.errors import BuildError

_BETWEEN = "NEXTFORMULA"


def latex_of(tag: Tag) -> str:
    """The formula inside the delimiters that Sphinx wrote for MathJax."""
    formula = tag.get_text().strip()[2:-2].strip()
    inner = re.fullmatch(r"\\begin\{split\}(.*)\\end\{split\}", formula, re.DOTALL)
    return inner[1].strip() if inner and "\\begin" in inner[1] else formula


def on_one_line(latex: str) -> str:
    """An equation that was broken to fit a phone, unbroken. Any other is as it was."""
    found = re.fullmatch(r"\\begin\{aligned\}((?:(?!\\begin).)*)\\end\{aligned\}", latex, re.DOTALL)
    if not found:
        return latex
    first, *others = (row.strip() for row in re.split(r"\\\\(?:\[\d\w*\])?", found[1]))
    # A row that starts at the alignment mark continues the one before.
    rows = (
        re.sub(r"^&\s*(\\q?quad)?", "", row) if row[0] == "&" else rf"\qquad {row}"
        for row in others
        if row
    )
    return re.sub(r"(\{\}\s*)?(?<!\\)&", " ", " ".join([first, *rows]))


def to_typst(articles: Mapping[str, Tag]) -> dict[str, str]:
    """Every formula in the book, by its LaTeX. One that pandoc cannot read stops the build."""
    pages = {latex_of(tag): page for page, own in articles.items() for tag in own.select(".math")}
    pages |= {on_one_line(latex): page for latex, page in pages.items()}
    if not pages:
        return {}
    document = json.loads(_pandoc("markdown", "json", "").stdout)
    for latex in pages:
        formula = {"t": "Math", "c": [{"t": "DisplayMath"}, _plain_latex(latex)]}
        between = {"t": "Str", "c": _BETWEEN}
        document["blocks"] += [{"t": "Para", "c": [each]} for each in (formula, between)]
    written = _pandoc("json", "typst", json.dumps(document))
    found = {}
    for latex, result in zip(pages, written.stdout.split(_BETWEEN)[:-1], strict=True):
        if not result.strip().startswith("$"):
            raise BuildError(
                f"pandoc cannot set a formula of {pages[latex]}: {latex}\n{written.stderr[:1500]}"
            )
        found[latex] = _as_tex_would(result.strip()[1:-1].strip())
    return found


def _plain_latex(latex: str) -> str:
    """Without what MathJax takes and pandoc does not."""
    # pandoc makes this thin negative space a whole em, so that symbols overprint.
    latex = re.sub(r"(?<!\\)\\!", " ", latex)
    latex = re.sub(r"\{\\rm\s+([^{}]*)\}", r"{\\mathrm{\1}}", latex)
    return re.sub(r"\\\\\[[^\]]*\]", r"\\\\", latex).replace("{,}", "\\text{,}")


def _as_tex_would(formula: str) -> str:
    """Mend the spacing of large brackets, words, thousands and continued lines."""

    def bracket(found: re.Match[str]) -> str:
        sign = found[2].removeprefix("\\")
        role = "opening" if sign in "([{" else "closing" if sign in ")]}" else "normal"
        return f'class("{role}", stretch(\\{sign}, size: #{int(found[1]) / 100}em))'

    def word(found: re.Match[str]) -> str:
        return f'italicword("{found[1].replace(" ", "")}")'

    formula = re.sub(r"#scale\(x: (\d+)%, y: \d+%\)\[(\\?[][(){}|/])\]", bracket, formula)
    formula = re.sub(r'(?:^|(?<= ))("[A-Za-z]{2,}")', r"op(\1)", formula)
    formula = re.sub(r"italic\(((?:[A-Za-z] )+[A-Za-z])\)", word, formula)
    formula = formula.replace('upright(",")', 'class("normal", \\,)')
    return re.sub(
        r"(&\s*(?:quad|#h\([\d.]+em\))?\s*)(?=[+-] |times )", r'\1class("normal", zws) ', formula
    )


def _pandoc(reader: str, writer: str, given: str) -> subprocess.CompletedProcess[str]:
    command = [pypandoc.get_pandoc_path(), "--from", reader, "--to", writer, "--wrap=none"]
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise BuildError(f"pandoc failed: {done.stderr[:1500]}")
    return done
