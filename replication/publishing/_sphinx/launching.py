"""Buttons that open a chapter in Binder or Colab, where the repository's address is known."""

from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from replication.publishing._citation import Citation
from replication.publishing._sphinx.citing import citation_in

# Colab opens notebooks only from GitHub, so the workflow pushes the site's to this branch.
COLAB_BRANCH = "colab-notebooks"


def add_buttons(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    citation = citation_in(app.srcdir)
    if not citation.on_github or context.get("page_source_suffix") != ".ipynb":
        return
    name, file = citation.on_github, f"{page}.ipynb"
    binder = (
        f"https://mybinder.org/v2/gh/{name}/{citation.commit or 'HEAD'}?urlpath=lab/tree/{file}"
    )
    colab = f"https://colab.research.google.com/github/{name}/blob/{COLAB_BRANCH}/{file}"
    buttons = [
        {"type": "link", "text": service, "tooltip": f"Run this chapter in {service}"}
        | {"icon": f"_static/images/{logo}", "url": address}
        for service, logo, address in (
            ("Binder", "logo_binder.svg", binder),
            ("Colab", "logo_colab.png", colab),
        )
    ]
    menu = {"type": "group", "tooltip": "Run this chapter", "icon": "fas fa-rocket"}
    context["header_buttons"].insert(0, menu | {"label": "launch-buttons", "buttons": buttons})


def add_install_cells(app: Sphinx, error: Exception | None) -> None:
    """To the notebooks that the site offers for download."""
    citation = citation_in(app.srcdir)
    if error or not citation.repository:
        return
    for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
        notebook = nbformat.read(path, 4)
        first = nbformat.v4.new_code_cell(install_code(citation), id="install")
        notebook.cells = [first, *(cell for cell in notebook.cells if cell.get("id") != first.id)]
        nbformat.write(notebook, path)


def install_code(citation: Citation) -> str:
    requirement = f"git+{citation.repository}" + (f"@{citation.commit}" if citation.commit else "")
    return (
        "# Install the book's package where it is missing, as in Colab.\n"
        "from importlib.util import find_spec\n\n"
        'if find_spec("replication") is None:\n'
        f"    %pip install --quiet {requirement}"
    )
