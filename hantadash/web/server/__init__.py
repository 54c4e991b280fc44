"""Serving the app: gunicorn, configuration, guards and static files."""
