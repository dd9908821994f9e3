"""The claims of Fabozzi, Shiller and Tunaru."""

from replication.claims._papers.fabozzi.correlograms import *  # noqa: F403
from replication.claims._papers.fabozzi.formulas import *  # noqa: F403
from replication.claims._papers.fabozzi.results import *  # noqa: F403
