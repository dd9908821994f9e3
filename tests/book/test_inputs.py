import pytest

from replication.publishing._inputs import check_inputs


@pytest.mark.parametrize("licensed", [False, True])
def test_a_swaption_left_out_is_reported(tmp_path, licensed):
    path = tmp_path / "volatilities.csv"
    path.write_text("expiry,tenor,volatility\n1,5,20%\n2,5,\n3,5,18%\n")
    given = {"licensed": {"euro_swaptions": str(path)}} if licensed else {"swaptions": str(path)}
    assert any("Left out 1 swaption" in notice for notice in check_inputs(given))
