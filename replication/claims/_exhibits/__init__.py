"""A paper's figures and tables, where both its claims and its chapter need them."""
