"""Printed numbers that serve as inputs to other claims, or that the book only copies."""

import pandas as pd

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
EXHIBIT_4_RESIDUALS = (0.040, 0.043, 0.043)

# Van Bragt et al., Exhibit 6.
EXHIBIT_6_ERRORS = pd.DataFrame(
    {
        "lag 1": (0.03714, 33.1),
        "lag 3": (0.07172, -5.76),
        "lag 4": (0.05567, 2.55),
        "lag 11": (0.03585, 5.15),
        "lag 13": (0.03579, -3.53),
        "March": (0.00046, 2.34),
        "April": (0.00046, 3.10),
        "July": (0.00048, -2.80),
        "alpha0": (9.621e-8, 0.450),
        "alpha1": (0.02898, 2.07),
        "beta1": (0.04248, 24.1),
    },
    ["error", "t"],
).T
