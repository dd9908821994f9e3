"""Whatever book/api.md renders is documented in full, and every example in the package runs."""

import ast
import dataclasses
import doctest
import inspect
import pkgutil
import re
import textwrap
from functools import cached_property
from pathlib import Path

import pytest

from replication.errors import InputError

ROOT = Path(__file__).parents[1]
DIRECTIVES = re.findall(
    r"^\.\. auto(module|class|function):: (\S+)\n((?: +:.*\n)*)",
    (ROOT / "book" / "api.md").read_text("utf-8"),
    re.MULTILINE,
)
WITH_EXAMPLES = [
    path.relative_to(ROOT).as_posix()
    for path in sorted((ROOT / "replication").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


def is_ours(thing):
    return getattr(thing, "__module__", "").split(".")[0] in ("replication", __name__.split(".")[0])


def exported(module):
    names = getattr(module, "__all__", None) or [
        name
        for name, thing in vars(module).items()
        if not name.startswith("_") and getattr(thing, "__module__", None) == module.__name__
    ]
    things = {name: getattr(module, name) for name in names}
    return {
        name: thing
        for name, thing in things.items()
        if (inspect.isclass(thing) or inspect.isroutine(thing)) and is_ours(thing)
    }


def entries(docstring, *headings):
    """The names that these sections list."""
    sections = re.findall(rf"^(?:{'|'.join(headings)}):\n((?: +.*\n|\n)*)", docstring + "\n", re.M)
    listed = re.findall(r"^ {4}([\w*\\][\w*\\, ]*?)(?: \(.*?\))?:\s+\S", "".join(sections), re.M)
    return {name.strip("*\\ ") for names in listed for name in names.split(",")}


def has_section(docstring, *headings):
    return re.search(rf"^(?:{'|'.join(headings)}):\n +\S", docstring, re.M) is not None


def raises_our_error(function):
    function = inspect.unwrap(function)
    # A dataclass's generated __init__ has no source.
    if not inspect.isfunction(function) or function.__code__.co_filename.startswith("<"):
        return False
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    raised = [node.exc for node in ast.walk(tree) if isinstance(node, ast.Raise) and node.exc]
    names = [ast.unparse(getattr(error, "func", error)) for error in raised]
    errors = [function.__globals__.get(name) for name in names]
    return any(inspect.isclass(error) and is_ours(error) for error in errors)


def summary_faults(docstring):
    if not docstring:
        yield "no docstring"
    elif re.match(r"[(\d]", docstring):
        yield "opens with a bracket or a digit, which Sphinx may take for a list"


def colon_faults(text, where):
    if ":" in re.sub(r"(:\w+:)?`+[^`]*(`+|$)", "", text.partition("\n")[0]):
        yield f"a colon in the first line of {where}, where Sphinx takes what precedes for a type"


def name_faults(needed, documented, unknown):
    if missing := [name for name in needed if name not in documented and name[0] != "_"]:
        yield f"does not document {', '.join(missing)}"
    if unknown:
        yield f"documents {', '.join(sorted(unknown))}, which it does not have"


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def function_faults(function, docstring):
    yield from summary_faults(docstring)
    if not docstring:
        return
    names, documented = arguments(function), entries(docstring, "Args", "Keyword Args")
    yield from name_faults(names, documented, documented - set(names))
    returns = inspect.signature(function).return_annotation
    if returns not in (None, "None") and not has_section(docstring, "Returns", "Yields"):
        yield "no Returns:"
    yield from colon_faults(docstring.partition("\nReturns:\n")[2], "Returns")
    if raises_our_error(function) and not has_section(docstring, "Raises"):
        yield "no Raises:"


def class_faults(cls):
    docstring = inspect.cleandoc(cls.__doc__ or "")
    if docstring.startswith(f"{cls.__name__}("):  # what dataclass writes in place of none
        docstring = ""
    yield from summary_faults(docstring)
    if not docstring:
        return
    if dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    else:
        names = getattr(cls, "_fields", arguments(cls.__init__) if is_ours(cls.__init__) else [])
    bases = [inspect.cleandoc(base.__doc__ or "") for base in cls.__mro__]
    documented = set().union(*(entries(base, "Args", "Attributes") for base in bases))
    unknown = entries(docstring, "Args") - set(names)
    if dataclasses.is_dataclass(cls):
        unknown |= entries(docstring, "Attributes") - {*cls.__dataclass_fields__, *dir(cls)}
    yield from name_faults(names, documented, unknown)
    makers = [vars(cls)[name] for name in ("__init__", "__post_init__") if name in vars(cls)]
    if any(map(raises_our_error, makers)) and not has_section(docstring, "Raises"):
        yield "no Raises:"


def member_faults(cls, name):
    member = inspect.getattr_static(cls, name)
    versions = [getattr(base, name) for base in cls.__mro__ if name in vars(base)]
    docstring = inspect.cleandoc(next((each.__doc__ for each in versions if each.__doc__), ""))
    if isinstance(member, property | cached_property):
        yield from summary_faults(docstring)
        yield from colon_faults(docstring, "a property")
    elif inspect.isroutine(member) and is_ours(versions[0]):
        yield from function_faults(versions[0], docstring)


def faults(name, thing, inherited=False):
    if not inspect.isclass(thing):
        return [f"{name}: {fault}" for fault in function_faults(thing, inspect.getdoc(thing))]
    owners = filter(is_ours, thing.__mro__) if inherited else [thing]
    members = sorted({member for owner in owners for member in vars(owner) if member[0] != "_"})
    return [f"{name}: {fault}" for fault in class_faults(thing)] + [
        f"{name}.{member}: {fault}" for member in members for fault in member_faults(thing, member)
    ]


@pytest.mark.parametrize(("kind", "target", "options"), DIRECTIVES, ids=[d[1] for d in DIRECTIVES])
def test_public_callables_are_documented(kind, target, options):
    found = pkgutil.resolve_name(target)
    things = exported(found) if kind == "module" else {found.__name__: found}
    assert things
    inherited = ":inherited-members:" in options
    listed = [fault for name, thing in things.items() for fault in faults(name, thing, inherited)]
    if listed:
        pytest.fail("\n".join([f"In {target}:", *listed]), pytrace=False)


@pytest.mark.parametrize("path", WITH_EXAMPLES)
def test_examples_run_as_a_reader_would_paste_them(path, tmp_path, monkeypatch):
    """Each starts with no names, so it has to show its imports."""
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(verbose=False), []
    for node in ast.walk(ast.parse((ROOT / path).read_text("utf-8"))):
        match node:
            case ast.Expr(ast.Constant(str(text))):
                example = doctest.DocTestParser().get_doctest(text, {}, path, path, node.lineno - 1)
                runner.run(example, out=report.append)
    assert runner.tries
    if runner.failures:
        pytest.fail("".join(report), pytrace=False)


def test_there_is_something_to_check():
    assert len(DIRECTIVES) == (ROOT / "book" / "api.md").read_text("utf-8").count(".. auto") > 0
    assert WITH_EXAMPLES


def test_each_fault_is_found():
    @dataclasses.dataclass
    class Base:
        """A base.

        Attributes:
            level: In points.
        """

        level: float

        def grown(self, years) -> float:
            """The level later on.

            Args:
                years: From now.

            Returns:
                In points.
            """

    @dataclasses.dataclass
    class Careless(Base):
        """(12) alone."""

        rate: float

        def grown(self, years) -> float: ...

        def bare(self) -> None: ...

        @property
        def carry(self):
            """Per year: a decimal."""

        def value(self, strike) -> float:
            """A value.

            Args:
                maturity: In years.
            """
            raise InputError("no value")

    assert faults("Base", Base) == []
    assert faults("Careless", Careless) == [
        "Careless: opens with a bracket or a digit, which Sphinx may take for a list",
        "Careless: does not document rate",
        "Careless.bare: no docstring",
        "Careless.carry: a colon in the first line of a property, where Sphinx takes what precedes "
        "for a type",
        "Careless.value: does not document strike",
        "Careless.value: documents maturity, which it does not have",
        "Careless.value: no Returns:",
        "Careless.value: no Raises:",
    ]
