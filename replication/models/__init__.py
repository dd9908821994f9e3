"""One module a paper: its mathematics, with no files and no plots. No model imports another."""
