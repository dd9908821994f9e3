"""One notebook, run by papermill in this interpreter and made fit to publish."""

import copy
import logging
import os
import re
import time
from collections.abc import Callable, Mapping
from typing import Any

import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbformat import NotebookNode
from papermill.exceptions import PapermillExecutionError
from papermill.translators import PythonTranslator

from replication._version import __version__
from replication.errors import BuildError, InputError
from replication.publishing._inputs import file_records, without_folders
from replication.publishing._parameters import declared

# Notebooks run side by side, and one thread each also keeps the sums in one order.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_KERNEL_FLAGS = [
    "--InteractiveShellApp.ignore_cwd=True",
    "--HistoryManager.enabled=False",
    "--log-level=CRITICAL",
]


class _OwnKernel(AsyncKernelManager):
    """With no folders to search, ``python3`` can only mean the running interpreter."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        await super().start_kernel(**options | {"env": os.environ | _ONE_THREAD})


def execute(
    name: str,
    notebook: NotebookNode,
    parameters: Mapping[str, Any],
    report: Callable[[str], None],
) -> NotebookNode:
    """The notebook with its outputs, and under ``metadata.replication`` a record of the run."""
    defaults = {key: default for key, (_, default) in declared(notebook).items()}
    own = {key: value for key, value in parameters.items() if key in defaults}
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    started = time.perf_counter()
    try:
        executed = papermill.execute_notebook(
            copy.deepcopy(notebook),
            None,
            own,
            kernel_name="python3",
            progress_bar=False,
            start_timeout=180,
            kernel_manager_class=_OwnKernel,
            extra_arguments=list(_KERNEL_FLAGS),
        )
    except PapermillExecutionError as error:
        raise _failure(name, notebook, error) from None
    except (RuntimeError, TimeoutError) as error:
        raise BuildError(f"the kernel of the notebook {name} stopped: {error}") from None
    shown = without_folders(own)
    for cell in executed.cells:
        _tidy(cell, shown, lambda warning: report(f"warning from {name}: {warning}"))
    executed.metadata.pop("papermill", None)
    executed.metadata["replication"] = {
        "version": __version__,
        "seconds": round(time.perf_counter() - started, 1),
        "parameters": defaults | shown,
        "files": file_records(defaults | own),
    }
    return executed


def _failure(name: str, notebook: NotebookNode, error: PapermillExecutionError) -> Exception:
    sources = [cell.source for cell in notebook.cells]
    number = sources.index(error.source) if error.source in sources else error.cell_index
    prose = "\n".join(c.source for c in notebook.cells[:number] if c.cell_type == "markdown")
    heading = ["", *re.findall(r"^#+ (.+)", prose, re.MULTILINE)][-1]
    place = f'the notebook {name} failed in cell {number + 1}, under "{heading}"'
    if error.ename in ("InputError", "InsufficientDataError"):
        return InputError(f"{place}: {error.evalue}")
    return BuildError(f"{place}: {error.ename}: {error.evalue}\n\n{error.source}")


def _tidy(cell: NotebookNode, shown: Mapping[str, Any], warn: Callable[[str], None]) -> None:
    """Timestamps, folders and warnings leave the notebook; each figure gets its alt text."""
    for key in ("papermill", "execution"):
        cell.metadata.pop(key, None)
    if "injected-parameters" in cell.metadata.get("tags", []):
        cell.source, cell.id = PythonTranslator.codify(shown), "injected-parameters"
        cell.metadata["tags"].append("remove-cell")
    for output in list(cell.get("outputs", [])):
        if output.get("name") == "stderr":
            cell.outputs.remove(output)
            # A data warning is also a notice, which the build has printed and the page shows.
            if "DataWarning" not in output.text:
                warn(output.text.strip())
        if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
            cell.metadata["mystnb"] = {"image": {"alt": alt}}
