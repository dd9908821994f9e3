"""The ``replication`` command."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from replication._arguments import as_flags
from replication._commands import streams
from replication._version import __version__
from replication.errors import BuildError, DataWarning, InputError

# Each has a module in _commands, with `add_arguments` and `run`; its docstring is its help.
_COMMANDS = (
    "build",
    "check",
    "inspect",
    "compare",
    "price",
    "backtest",
    "digitise",
    "record",
    "fetch",
    "catalogue",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 on success, 1 if a build fails and 2 for bad input."""
    streams.prepare()
    options = _parser().parse_args(arguments)
    options.command = ["replication", *(sys.argv[1:] if arguments is None else arguments)]
    streams.prepare(as_data=any(getattr(options, form, False) for form in ("csv", "json")))
    # The matrices are small, and on a busy machine BLAS threads only wait for one another.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # No file in the working folder may stand in for a module, in the workers that we start.
    os.environ.setdefault("PYTHONSAFEPATH", "1")
    try:
        with warnings.catch_warnings(), as_flags():
            # Commands print these themselves, from the data's notices.
            warnings.simplefilter("ignore", DataWarning)
            options.run(options)
        sys.stdout.flush()
    except (InputError, BuildError) as error:
        print(f"replication: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep the exit from flushing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="replication",
        description="Five papers on pricing real estate index derivatives, replicated.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f"replication._commands.{name}")
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
