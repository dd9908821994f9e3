"""What JupyterLab needs, having neither the book's style sheet nor its extension.

Styles are attributes because a notebook that is not yet trusted loses any ``<style>``. The site
takes them out again.
"""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nbformat import NotebookNode

_BADGE = "color:#1a1a1a;border-radius:3px;padding:0 5px;margin:1px;display:inline-block;"
_BADGE += "white-space:nowrap;background-color:"
_VERDICT_COLOURS = {
    **dict.fromkeys(("reproduced", "holds", "agrees"), "#a8d3ee"),
    "close": "#cfe6f6",
    "consistent": "#cdebd3",
    "mixed": "#f9e27d",
    **dict.fromkeys(("differs", "disagrees"), "#f6b98c"),
}
# By a tag's name or its first class.
_STYLES = {
    "small": "display:block",
    "summary": "cursor:pointer",
    "text": "text-align:left",
    "stub": "text-align:left",
    "run-note": "border-left:3px solid #bbbbbb;padding-left:10px",
    "scrolls": "overflow-x:auto",
    "dataframe": "table-layout:auto;margin-left:0",
    "still": "max-width:100%",
    "download": "font-size:85%;margin-left:5px",
}
_TAG = re.compile(r'<(\w+)(?=[ >])(?![^>]* style=")(?=(?:[^>]*? class="([^"]*)")?)')


def verdict_colour(classes: list[str]) -> str:
    return next((_VERDICT_COLOURS[name] for name in classes if name in _VERDICT_COLOURS), "#e2e2e2")


def with_lab_styles(markup: str) -> str:
    def styled(found: re.Match[str]) -> str:
        first, *others = (found[2] or "").split() or [""]
        style = _STYLES.get(first) or _STYLES.get(found[1])
        if first == "verdict":
            style = _BADGE + verdict_colour(others)
        return f'{found[0]} data-lab style="{style}"' if style else found[0]

    # The odd parts are scripts.
    parts = re.split(r"(<script.*?</script>)", markup, flags=re.DOTALL)
    return "".join(part if at % 2 else _TAG.sub(styled, part) for at, part in enumerate(parts))


def without_lab_styles(markup: str) -> str:
    return re.sub(r'(<\w+) data-lab style="[^"]*"', r"\1", markup)


def fold_answers(notebook: "NotebookNode") -> None:
    """A solution's code opens folded, and so should what it printed."""
    for cell in notebook.cells:
        if cell.cell_type == "code" and "solution" in cell.metadata.get("tags", []):
            cell.metadata["collapsed"] = True
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
