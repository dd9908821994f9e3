"""The library names arguments, and only the command line turns them into flags."""

import ast
import re
from pathlib import Path

import pytest

import replication
from replication._arguments import argument, arguments, as_flags, passed_in

PACKAGE = Path(replication.__file__).parent
COMMAND_LINE = ("cli.py", "_commands/", "_arguments.py")
WHOLE_COMMAND = re.compile(r"`replication [^`]*`?|^replication [a-z]+ .*")


@pytest.fixture(scope="module")
def our_flags():
    from replication.cli import _parser

    (commands,) = _parser()._subparsers._group_actions
    flags = {flag for each in commands.choices.values() for flag in each._option_string_actions}
    return {flag for flag in flags if flag.startswith("--")}


def texts(node):
    """Each string, with `{}` for an f-string's fields, less those that may hold a flag."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_flag = isinstance(node, ast.keyword) and node.arg == "flag"
    is_subprocess = isinstance(node, ast.Call) and ast.unparse(node.func).startswith("subprocess.")
    if is_docstring or is_flag or is_subprocess:
        return
    children = ast.iter_child_nodes(node)
    if isinstance(node, ast.JoinedStr):
        parts = (part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        yield node.lineno, "".join(parts)
        children = [part for part in node.values if not isinstance(part, ast.Constant)]
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.lineno, node.value
    for child in children:
        yield from texts(child)


def flags_in(source, our_flags):
    return [
        (line, flag)
        for line, text in texts(ast.parse(source))
        for flag in re.findall(r"(?<![\w-])--[a-z-]*(?:\{\}|[a-z])", WHOLE_COMMAND.sub("", text))
        if flag in our_flags or flag.endswith("{}")
    ]


def test_no_message_of_the_library_names_a_flag(our_flags):
    files = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    found = [
        f"{name}:{line} {flag}"
        for name, path in files.items()
        if not name.startswith(COMMAND_LINE)
        for line, flag in flags_in(path.read_text(encoding="utf-8"), our_flags)
    ]
    assert not found, "name these through replication._arguments.argument"


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ('raise InputError("give --returns")', ["--returns"]),
        ("x = f\"{'give --rates-unit bp' if a else b} or --{name}\"", ["--{}", "--rates-unit"]),
        ('x = "`replication fetch --timeout`, or --rate"', ["--rate"]),
        ('x = f"`replication build {name} --papers DIR`"', []),
        ('x = argument("first", flag="--start")', []),
        ('def f():\n    """As --returns does."""', []),
        ('subprocess.run(["tool", "--out"])', []),
        ('x = ["--", "--porcelain"]', []),
    ],
)
def test_the_search_tells_a_message_from_the_rest(our_flags, source, flags):
    assert [flag for _, flag in flags_in(source, our_flags)] == flags


@pytest.mark.parametrize(
    ("values", "in_python", "as_typed"),
    [
        ({"income_yield": None}, "income_yield", "--income-yield"),
        ({"day_first": False}, "day_first=False", "--month-first"),
        ({"returns": True, "unit": "bp"}, "returns=True, unit='bp'", "--returns --unit bp"),
        (
            {"where": {"A": "B", "C": "d e"}},
            "where={'A': 'B', 'C': 'd e'}",
            "--where A=B --where 'C=d e'",
        ),
    ],
)
def test_both_spellings(values, in_python, as_typed):
    assert arguments(values, "rates-") == f"`{in_python}`"
    with as_flags(), passed_in("read_options"):
        assert arguments(values) == as_typed
        assert arguments(values, "rates-") == as_typed.replace("--", "--rates-")


def test_an_option_inside_dictionaries():
    with passed_in("parameters"), passed_in("read_options"):
        assert argument("column") == "`parameters={'read_options': {'column': ...}}`"
    assert argument("column") == "`column`"
