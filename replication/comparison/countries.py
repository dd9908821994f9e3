"""The former home of the panels, which :mod:`replication.studies` holds."""

from replication._studies.countries import bis_indices, bis_scores, jst_indices, jst_scores

__all__ = ["bis_indices", "bis_scores", "jst_indices", "jst_scores"]
