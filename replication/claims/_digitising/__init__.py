"""The reader of the papers' charts, which are vector drawings. ``data/charts`` describes each."""

from replication.claims._digitising.folders import digitise, papers_in

__all__ = ["digitise", "papers_in"]
