# docker compose run --rm api key create --role operator
# docker compose up -d --scale worker=2
x-dayahead: &dayahead
  build: .
  init: true
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *dayahead
    command: [serve]
    environment:
      REDIS_URL: redis://redis:6379
    # It speaks plain HTTP: publish it to other machines through a proxy that adds TLS.
    ports: ["127.0.0.1:3000:3000"]
    networks: [default, store]
    volumes: ["keys:/data"]

  worker:
    <<: *dayahead
    command: [worker]
    environment:
      REDIS_URL: redis://redis:6379
      # The image's health check asks PORT.
      WORKER_PROBE_PORT: "3000"
      # Scaled workers share the host's cores, and each would otherwise use them all.
      SOLVER_THREADS: "2"
    networks: [store]

  redis:
    image: redis:7.4-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30
    networks: [store]
    volumes: ["redis:/data"]

networks:
  store:
    internal: true

volumes:
  keys:
  redis:
