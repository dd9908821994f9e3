"""Printed numbers that serve as inputs to other claims, or that the book only copies."""

import pandas as pd

from replication.claims.grading import printed_cells

# Fabozzi et al., Table 1: derivatives on the IPD index, in each year's fourth quarter.
TRADING_VOLUMES = pd.DataFrame(
    [[1100, 6686, 9023, 11182, 9598], [183, 864, 1662, 979, 907], [80, 415, 703, 1185, 1317]],
    ["Notional outstanding, £m", "Notional traded in the quarter, £m", "Trades outstanding"],
    range(2005, 2010),
)

# Syz and Vanini, Table 1, as shares of the price. The agent's fee bears VAT.
UK_COSTS = pd.DataFrame(
    [[0, 0.04], [0.005, 0.01], [0.0004, 0.0015], [0.02, 0.035]],
    ["Stamp duty", "Legal fees", "Land registry", "Agent's fee"],
    ["lowest", "highest"],
)
UK_VAT = 0.175

# Van Bragt et al., Exhibit 4: K times σ, with one, two and three lags.
EXHIBIT_4_RESIDUALS = tuple(printed_cells("van_bragt", "exhibit-4").filter(like="Kσ"))

# Van Bragt et al., Exhibit 6.
EXHIBIT_6_ERRORS = pd.DataFrame(
    {
        "error": printed_cells("van_bragt", "standard-errors"),
        "t": printed_cells("van_bragt", "t-statistics"),
    }
)
