import numpy as np
import pandas as pd
import pytest

from replication import InputError, InsufficientDataError, PriceIndex, read_index
from replication.indices import bundled_names

MONTHS = pd.period_range("2010-02", "2012-08", freq="M")
INDEX = PriceIndex(pd.Series(100 * np.exp(0.01 * np.arange(len(MONTHS))), MONTHS), "Made up")


def test_what_an_index_knows_of_itself():
    assert repr(INDEX) == "PriceIndex('Made up', M, 2010-02 to 2012-08)"
    assert (len(INDEX), INDEX.periods_per_year, INDEX.years) == (31, 12, 2.5)
    assert INDEX.log_returns.index.equals(MONTHS[1:])
    np.testing.assert_allclose(INDEX.log_returns, 0.01)


def test_levels_are_copied():
    levels = pd.Series([1.0, 2.0], MONTHS[:2])
    index = PriceIndex(levels)
    levels.iloc[0] = -1
    assert list(index.levels) == [1, 2]


@pytest.mark.parametrize(
    ("values", "labels", "message"),
    [
        ([1, 2], MONTHS[:2].to_timestamp(), "PeriodIndex"),
        ([1, 2], pd.period_range("2010Q1", periods=2, freq="Q-MAR"), "PeriodIndex"),
        ([1], MONTHS[:1], "two levels"),
        ([1, 2], MONTHS[[0, 2]], "2010-04 follows 2010-02"),
        ([1, 2], MONTHS[[1, 0]], "2010-02 follows 2010-03"),
        ([1, 0], MONTHS[:2], "2010-03 is 0"),
        ([1, np.nan], MONTHS[:2], "2010-03 is nan"),
        ([np.inf, 1], MONTHS[:2], "2010-02 is inf"),
    ],
)
def test_faulty_levels_are_refused(values, labels, message):
    with pytest.raises(InputError, match=message):
        PriceIndex(pd.Series(values, labels))


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (2011, "2011", ("2011-01", "2011-12")),
        ("2011Q2", None, ("2011-04", "2012-08")),
        (None, pd.Timestamp("2011-03-15"), ("2010-02", "2011-03")),
        (1990, 2050, ("2010-02", "2012-08")),
    ],
)
def test_a_window_includes_both_ends(start, end, expected):
    window = INDEX.window(start, end)
    assert (str(window.start), str(window.end)) == expected


def test_a_window_never_holds_a_period_that_ends_later():
    assert str(INDEX.at_frequency("Q").window(end="2011-11").end) == "2011Q3"


@pytest.mark.parametrize("date", ["01/02/2011", "2011.10", "201110", "2011-13", ""])
def test_doubtful_dates_are_refused(date):
    with pytest.raises(InputError, match="cannot read the date"):
        INDEX.window(end=date)


def test_coarser_frequencies_keep_calendar_ends():
    quarters, years = INDEX.at_frequency("Q"), INDEX.at_frequency("A")
    assert (str(quarters.start), str(quarters.end)) == ("2010Q1", "2012Q2")
    assert quarters.levels["2011Q1"] == INDEX.levels["2011-03"]
    assert list(years.levels) == [INDEX.levels["2010-12"], INDEX.levels["2011-12"]]


def test_anniversaries_keep_the_last_level():
    annual = INDEX.anniversaries()
    assert annual.frequency == "A"
    assert list(annual.levels) == [INDEX.levels[f"{year}-08"] for year in (2010, 2011, 2012)]


def test_too_little_data_is_its_own_error():
    with pytest.raises(InsufficientDataError, match="fewer than two"):
        INDEX.window("2012-08")
    with pytest.raises(InsufficientDataError, match="needs a monthly index"):
        INDEX.at_frequency("Q").at_frequency("M")
    INDEX.require_years(2.5, "the fit")
    with pytest.raises(InsufficientDataError, match=r"the fit needs 3 years.*has 2\.5"):
        INDEX.require_years(3, "the fit")


def test_the_bundled_composite_has_the_published_levels():
    index = read_index("case-shiller-10")
    assert str(index.start) == "1987-01"
    levels = [index.levels[month] for month in ("1987-01", "2006-06", "2022-08")]
    assert levels == pytest.approx([62.82, 226.29, 322.06], abs=0.005)


def test_every_bundled_index_is_100_in_january_2000():
    bases = [read_index(name).levels["2000-01"] for name in bundled_names()]
    assert bases == pytest.approx([100] * 21, abs=0.005)


def test_changing_a_bundled_index_does_not_change_the_next():
    levels = read_index("case-shiller-boston").levels
    levels["2000-01"] = 1
    assert read_index("case-shiller-boston").levels["2000-01"] == pytest.approx(100)
