"""The claims of van Bragt, Francke, Singor and Pelsser."""

from replication.claims._papers.van_bragt.annual import *  # noqa: F403
from replication.claims._papers.van_bragt.data import *  # noqa: F403
from replication.claims._papers.van_bragt.monthly import *  # noqa: F403
from replication.claims._papers.van_bragt.options import *  # noqa: F403
from replication.claims._papers.van_bragt.process import *  # noqa: F403
from replication.claims._papers.van_bragt.puts import *  # noqa: F403
from replication.claims._papers.van_bragt.swaptions import *  # noqa: F403
from replication.claims._papers.van_bragt.vintage import *  # noqa: F403
