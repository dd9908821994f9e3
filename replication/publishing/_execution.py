"""Notebooks run by papermill in this interpreter, and made fit to publish."""

import asyncio
import copy
import logging
import os
import re
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode

from replication._version import __version__
from replication.errors import BuildError, InputError
from replication.publishing import _notices
from replication.publishing._inputs import check_inputs, file_records, without_folders
from replication.publishing._parameters import declared, write_values
from replication.publishing._reuse import code_digest, output_digest

if TYPE_CHECKING:
    from papermill.exceptions import PapermillExecutionError

# Notebooks run side by side, and one thread each also keeps the sums in one order.
_SETTINGS = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# No file in the working folder may stand in for a module, in a kernel or its workers.
_SETTINGS["PYTHONSAFEPATH"] = "1"
_KERNEL_FLAGS = [
    "--InteractiveShellApp.ignore_cwd=True",
    "--HistoryManager.enabled=False",
    "--log-level=CRITICAL",
]


class Kernels:
    """Runs one build's notebooks, from any thread, and can stop them all at once."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._running: set[AsyncKernelManager] = set()
        self._stopped = False
        self._shared = tempfile.TemporaryDirectory(prefix="replication-")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._shared.cleanup()

    def stop(self) -> None:
        """A kernel has a session of its own, so the terminal's Ctrl-C does not reach it."""
        self._stopped = True
        for manager in list(self._running):
            _kill(manager)

    def execute(
        self, name: str, notebook: NotebookNode, parameters: Mapping[str, object], fingerprint: str
    ) -> NotebookNode:
        """The notebook with its outputs, and under ``metadata.replication`` a record of the run."""
        started = time.perf_counter()
        # Jupyter gives each thread an event loop, and leaves it open.
        with asyncio.Runner(loop_factory=ensure_event_loop):
            executed = self._run(name, notebook, parameters)
        defaults = {key: default for key, (_, default) in declared(notebook).items()}
        values = defaults | without_folders(parameters)
        write_values(executed, values)
        warnings = [warning for cell in executed.cells for warning in _tidy(cell)]
        for warning in warnings:
            self._report(f"warning from {name}: {warning}")
        notices = check_inputs(parameters, for_page=True) if parameters else []
        _notices.add_missing(executed, notices)
        executed.metadata.pop("papermill", None)
        executed.metadata["replication"] = {
            "version": __version__,
            "seconds": round(time.perf_counter() - started, 1),
            "parameters": values,
            "files": file_records(defaults | dict(parameters)),
            "code": code_digest(notebook),
            "outputs": output_digest(executed),
            # A run that warned is not reused, or the next build would seem clean.
            "fingerprint": None if warnings else fingerprint,
        }
        return executed

    def _run(
        self, name: str, notebook: NotebookNode, parameters: Mapping[str, object]
    ) -> NotebookNode:
        import papermill
        from papermill.exceptions import PapermillExecutionError

        logging.getLogger("papermill").setLevel(logging.CRITICAL)
        try:
            return papermill.execute_notebook(
                copy.deepcopy(notebook),
                None,
                dict(parameters),
                kernel_name="python3",
                progress_bar=False,
                start_timeout=180,
                kernel_manager_class=self._manager_class(),
                extra_arguments=list(_KERNEL_FLAGS),
            )
        except PapermillExecutionError as error:
            raise _failure(name, notebook, error) from None
        except (RuntimeError, TimeoutError) as error:
            raise BuildError(f"the kernel of the notebook {name} stopped: {error}") from None

    def _manager_class(self) -> type[AsyncKernelManager]:
        kernels = self
        environment = os.environ | _SETTINGS | {"REPLICATION_BUILD_CACHE": self._shared.name}

        class OwnKernel(AsyncKernelManager):
            """With no folders to search, ``python3`` can only mean the running interpreter."""

            def __init__(self, **options: Any) -> None:
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options | {"env": environment})
                kernels._running.add(self)
                if kernels._stopped:
                    _kill(self)

        return OwnKernel


def _kill(manager: AsyncKernelManager) -> None:
    """With any workers that the kernel started."""
    process = getattr(manager.provisioner, "process", None)
    if process is None or process.poll() is not None:
        return
    with suppress(ProcessLookupError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _failure(name: str, notebook: NotebookNode, error: "PapermillExecutionError") -> Exception:
    sources = [cell.source for cell in notebook.cells]
    number = sources.index(error.source) if error.source in sources else error.cell_index
    prose = "\n".join(c.source for c in notebook.cells[:number] if c.cell_type == "markdown")
    heading = ["", *re.findall(r"^#+ (.+)", prose, re.MULTILINE)][-1]
    place = f'the notebook {name} failed in cell {number + 1}, under "{heading}"'
    if error.ename in ("InputError", "InsufficientDataError"):
        return InputError(f"{place}: {error.evalue}")
    return BuildError(f"{place}: {error.ename}: {error.evalue}\n\n{error.source}")


def _tidy(cell: NotebookNode) -> list[str]:
    """Timestamps and warnings leave the cell. Returns the warnings that are news."""
    for key in ("papermill", "execution"):
        cell.metadata.pop(key, None)
    warnings = [output for output in cell.get("outputs", []) if output.get("name") == "stderr"]
    for output in warnings:
        cell.outputs.remove(output)
    # A data warning is also a notice, which the build has printed and the page shows.
    return [output.text.strip() for output in warnings if "DataWarning" not in output.text]
