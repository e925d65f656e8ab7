"""The figures and tables of Weron (2002), recomputed and shown beside the published values."""

from hurstviz.paper.figures import figure
from hurstviz.paper.tables import rejection_rates, table

__all__ = ["figure", "rejection_rates", "table"]
