# Two replicas that share a Redis, behind nginx, at http://localhost:8080/hanta/
services:
  app:
    build: .
    environment:
      HANTADASH_PREFIX: /hanta/
      HANTADASH_REDIS_URL: redis://redis:6379/0
    deploy:
      replicas: 2
    depends_on: [redis]
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    # A cache only: nothing is saved, and the oldest results make way. No port is published.
    command: ["redis-server", "--save", "", "--maxmemory", "400mb", "--maxmemory-policy", "allkeys-lru"]
    restart: unless-stopped

  proxy:
    image: nginx:stable-alpine
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    ports: ["8080:8080"]
    depends_on:
      app:
        condition: service_healthy
    restart: unless-stopped
