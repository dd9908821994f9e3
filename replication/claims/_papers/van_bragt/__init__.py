"""The claims of van Bragt, Francke, Singor and Pelsser."""

from replication.claims._papers.van_bragt.estimates import *  # noqa: F403
from replication.claims._papers.van_bragt.prices import *  # noqa: F403
