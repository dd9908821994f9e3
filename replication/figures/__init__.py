"""The book's figures, in one house style. Describe each panel, then pass them to `chart`."""

from replication.figures.charts import Panel, chart
from replication.figures.panels import correlogram_panels, price_panel, swap_structure
from replication.figures.style import MODEL_COLOURS, MODEL_NAMES

__all__ = [
    "MODEL_COLOURS",
    "MODEL_NAMES",
    "Panel",
    "chart",
    "correlogram_panels",
    "price_panel",
    "swap_structure",
]
