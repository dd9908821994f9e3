import nbformat
import papermill
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError
from replication.cli import _parser
from replication.publishing._building import _paths, build, parameter_types
from replication.publishing._inputs import file_records, without_folders
from replication.publishing._parameters import LIMITS, checked, declared, parsed, write_values


@pytest.fixture(scope="module")
def types():
    return parameter_types()


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("as_of", "2007.10", "2007.10"),
        ("as_of", "none", None),
        ("index", "none", "none"),
        ("total_return", "False", False),
        ("rate", ".04", 0.04),
        ("rate", "0", 0),
        ("dates", "2006-06, 2009", ["2006-06", "2009"]),
        ("dates", '["2006"]', ["2006"]),
        ("read_options", '{"column": "A"}', {"column": "A"}),
    ],
)
def test_text_is_read_by_the_parameters_type(types, name, text, value):
    found = parsed(name, text, types)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "value"),
    [("seed", True), ("seed", "1"), ("rate", float("nan")), ("dates", [2006]), ("index", None)],
)
def test_a_wrong_type_is_refused(types, name, value):
    with pytest.raises(InputError, match=f"the parameter {name}"):
        checked(name, value, types)


def test_a_sector_is_one_of_the_two(types):
    assert checked("sector", "commercial", types) == "commercial"
    with pytest.raises(InputError, match="the parameter sector must be"):
        checked("sector", "farms", types)


def test_folders_are_not_published():
    named = {"index": "/a/b.csv", "rates": "fred:X", "licensed": {"ipd": {"source": "/a/c.xls"}}}
    shown = {"index": "b.csv", "rates": "fred:X", "licensed": {"ipd": {"source": "c.xls"}}}
    assert without_folders(named) == shown


def test_two_files_of_one_name_are_both_recorded(tmp_path):
    for name in ("index", "rates"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "data.csv").write_text(name)
    records = file_records({name: str(tmp_path / name / "data.csv") for name in ("index", "rates")})
    assert len(set(records.values())) == 2


@pytest.mark.parametrize(
    ("name", "value", "limit"),
    [
        ("seed", -1, "at least 0"),
        ("paths", 100_000_000, "from 2 to 200,000"),
        ("scenarios", 10**10, "from 4 to 20,000,000"),
        ("samples", 0, "from 20 to"),
        ("maturity", 11, "from 1 to 10"),
        ("trend", "cubic", "one of linear, seasonal"),
    ],
)
def test_a_value_beyond_its_limit_is_refused_before_anything_runs(tmp_path, name, value, limit):
    with pytest.raises(InputError, match=f"the parameter {name} must be {limit}"):
        build(tmp_path / "out", {name: value})
    assert not (tmp_path / "out").exists()


def test_every_count_has_a_limit(types):
    assert {name for name, kind in types.items() if kind.startswith("int")} <= set(LIMITS)


@pytest.mark.parametrize("name", _paths())
def test_papermill_sees_every_parameter(name):
    path = _paths()[name]
    assert list(papermill.inspect_notebook(str(path))) == list(declared(nbformat.read(path, 4)))


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.text(), st.dictionaries(st.text(), st.lists(st.floats(-1, 1) | st.text()), max_size=2))
def test_a_runs_values_replace_the_defaults_in_place(word, options):
    source = 'é: str = "é"  # first\noptions: dict = {\n  "a": 1,\n}  # second\nsame: int = 1_000'
    cells = [
        nbformat.v4.new_code_cell(text, metadata={"tags": [tag]})
        for text, tag in ((source, "parameters"), ("same = 2", "injected-parameters"))
    ]
    notebook, values = nbformat.v4.new_notebook(cells=cells), {"é": word, "options": options}
    write_values(notebook, values | {"same": 1000})
    (cell,) = notebook.cells
    exec(cell.source, {}, names := {})
    assert {name: names[name] for name in values} == values
    assert cell.source.endswith("  # second\nsame: int = 1_000")


def test_a_build_refuses_a_choice_of_models(capsys):
    with pytest.raises(SystemExit):
        _parser().parse_args(["build", "--models", "synthesis"])
    assert "unrecognized arguments: --models" in capsys.readouterr().err
