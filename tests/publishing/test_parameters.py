import pytest

from replication import InputError
from replication.publishing._building import parameter_types
from replication.publishing._inputs import without_folders
from replication.publishing._parameters import checked, parsed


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


def test_folders_are_not_published():
    given = {"index": "/a/b.csv", "rates": "fred:X", "licensed": {"ipd": {"source": "/a/c.xls"}}}
    shown = {"index": "b.csv", "rates": "fred:X", "licensed": {"ipd": {"source": "c.xls"}}}
    assert without_folders(given) == shown
