"""How the dashboard's state changes: through controls, URLs, Back and Forward, and Python."""
