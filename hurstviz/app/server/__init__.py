"""The web server: Voilà, configured to serve only the dashboard and the lesson notebooks."""
