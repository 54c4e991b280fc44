FROM python:3.11-slim

ENV HANTADASH_CACHE_DIR=/home/hantadash/cache PYTHONUNBUFFERED=1
RUN useradd --create-home --uid 1000 hantadash
WORKDIR /app

COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY hantadash hantadash
RUN python -m compileall -q hantadash

USER 1000
# Importing the app compiles the kernels. On another kind of processor they compile once more.
RUN python -c "import app"

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=90s \
  CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz')"]
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "app:server"]
