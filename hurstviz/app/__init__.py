"""The page: its settings, its views, the one widget that draws them, and the server."""
