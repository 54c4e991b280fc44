"""Read by `gunicorn app:server` when it starts in this folder."""

from hantadash.web.server.gunicorn_options import gunicorn_options

globals().update(gunicorn_options())
