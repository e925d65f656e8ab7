"""Figures of results. They are built as plain dicts in plotly's schema, which is fast."""
