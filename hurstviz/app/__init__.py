"""The web dashboard: its settings, its views (tabs), the widget that draws them, and its server."""
