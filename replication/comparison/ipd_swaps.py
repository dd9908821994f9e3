"""The former home of the restated IPD swaps, which :mod:`replication.studies` holds."""

from replication._studies.ipd_swaps import gilt_curve, remaining_ipd_swaps, restated_ipd_swaps

__all__ = ["gilt_curve", "remaining_ipd_swaps", "restated_ipd_swaps"]
