# docker compose up --build --scale worker=3
# Any other INNSAT_* setting, such as INNSAT_API_KEYS, goes in a file named .env beside this one.

x-innsat: &innsat
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    INNSAT_REDIS_URL: redis://redis:6379/0
    INNSAT_HOST: 0.0.0.0
    INNSAT_PORT: "8000" # Inside the container. The one in .env chooses the published port.
    INNSAT_BLOB_URL: /data/blobs
    INNSAT_ALLOW_ANONYMOUS: "true" # The port is published on loopback only.
  volumes:
    - blobs:/data # Problems, results and traces, which the API and every worker share.
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: redis:7
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "",
              --maxmemory, 2gb, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - jobs:/data
    healthcheck:
      test: [CMD, redis-cli, -e, ping] # Without -e, the error that it is still loading would pass.
      interval: 2s
      start_period: 10m

  api:
    <<: *innsat
    command: [innsat, api]
    ports:
      - 127.0.0.1:${INNSAT_PORT:-8000}:8000

  worker:
    <<: *innsat
    command: [innsat, worker]
    healthcheck:
      disable: true # The image's check is for the API, whose /readyz watches the workers.

volumes:
  jobs:
  blobs:
