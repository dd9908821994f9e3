"""On CI's path, so that a deprecation in our code fails in any process, as in a kernel."""

import warnings

for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.filterwarnings("error", category=category, module=r"replication(\.|$)")
