"""A module a paper: what its chapter shows from the series in the charts, kept as records."""
