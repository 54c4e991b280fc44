"""Serving the app, through gunicorn or waitress."""
