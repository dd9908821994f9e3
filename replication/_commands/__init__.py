"""One module a command. They import pandas only inside `run`, to keep `--help` quick."""
