"""`python app.py` serves the dashboard, and `gunicorn app:server` finds it here."""

from hantadash.cli import main
from hantadash.web.app import create_app

if __name__ == "__main__":
    raise SystemExit(main())

app = create_app()
server = app.server
