"""The claims of Lizieri, Marcato, Ogden and Baum."""

from replication.claims._papers.lizieri.journal import *  # noqa: F403
from replication.claims._papers.lizieri.working_paper import *  # noqa: F403
