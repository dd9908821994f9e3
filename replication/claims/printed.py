"""Printed numbers that serve as inputs to other claims, or that the book only copies."""

import pandas as pd

from replication.claims.grading import printed_cells

# Fabozzi et al., Table 1: derivatives on the IPD index, in each year's fourth quarter.
TRADING_VOLUMES = pd.DataFrame(
    [[1100, 6686, 9023, 11182, 9598], [183, 864, 1662, 979, 907], [80, 415, 703, 1185, 1317]],
    ["Notional outstanding, £m", "Notional traded in the quarter, £m", "Trades outstanding"],
    range(2005, 2010),
)

# Geltner and Fisher, Exhibit 1: each label's years, its arrow's direction and the arrow's quarter.
EVENTS = pd.DataFrame(
    [
        ("tax reform", 1986, 1986, -1, "1986Q1"),
        ("the crash in shares", 1987, 1987, -1, "1987Q4"),
        ("recession", 1990, 1991, -1, "1991Q1"),
        ("flotations of property trusts", 1992, 1993, 1, "1993Q3"),
        ("a boom in the trusts", 1997, 1997, 1, "1997Q4"),
        ("their bust, in a financial crisis", 1998, 1999, -1, "1998Q3"),
        ("recession", 2001, 2002, -1, "2002Q1"),
        ("the property boom", 2005, 2006, 1, "2006Q2"),
    ],
    index=range(1, 9),
    columns=["event", "first", "last", "direction", "arrow"],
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
