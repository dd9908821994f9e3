import pytest

from replication import InputError, Market


def test_only_a_bundled_index_gets_treasury_rates_unasked(made_up):
    assert Market.load().rates.name == "US Treasury yields"
    other = Market.load(made_up("2000", "2020", "Y"))
    assert other.rates.name == "a flat 3.50%"
    assert any("No interest rate was given" in notice for notice in other.notices)


def test_an_index_that_outruns_its_rates_is_cut_with_a_notice(made_up):
    market = Market.load(made_up("2000-01", "2024-12"), rates="treasury")
    assert str(market.index.end) == "2022-09"
    assert any("cut at 2022-09" in notice for notice in market.notices)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rate": 3.5}, "0.035 is 3.5%"),
        ({"rate": 0.03, "rates": "treasury"}, "not both"),
        ({"total_return": True, "income_yield": 0.05}, "leaves out no income"),
        ({"income_yield": 5}, "income_yield"),
        ({"as_of": "2030"}, "the index ends in 2022-08"),
        ({"as_of": "01/02/2006"}, "write it as"),
        ({"read_options": {"colum": "x"}}, "colum"),
    ],
)
def test_bad_terms_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        Market.load(**options)
