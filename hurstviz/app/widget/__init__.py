"""The widget that draws the dashboard, and builders for the HTML, plots and controls in it."""
