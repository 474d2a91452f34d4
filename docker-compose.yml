# Put POSTGRES_PASSWORD=... in a file named .env, run `docker compose up`, and open the link that the server prints.
# For two nodes behind a proxy, run `docker compose up proxy a b` instead: naming them turns on their profile and leaves the single
# server out. Either way the dashboard is at http://127.0.0.1:5080. docs/deploying.md says more.
x-server: &server
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    postgres:
      condition: service_healthy

x-environment: &environment
  SWARMDECK_DATABASE: Host=postgres;Database=swarmdeck;Username=swarmdeck;Password='${POSTGRES_PASSWORD:?Choose a password and put it in .env}'
  SWARMDECK_ADMIN_TOKEN: ${SWARMDECK_ADMIN_TOKEN:-}

x-node: &node
  <<: *server
  profiles: [cluster]
  environment:
    <<: *environment
    SWARMDECK_REDIS: redis:6379
    # Only these services are on this network, and no node's port is published.
    SWARMDECK_TRUSTED_PROXIES: 172.29.80.0/24
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  swarmdeck:
    <<: *server
    hostname: swarmdeck
    ports:
      - "127.0.0.1:5080:5080"
    environment: *environment
    volumes:
      - swarmdeck:/data

  a:
    <<: *node
    hostname: a
    command: [serve, --cluster, --node-name, a, --node-address, "a:11111"]
    volumes:
      - a:/data

  b:
    <<: *node
    hostname: b
    command: [serve, --cluster, --node-name, b, --node-address, "b:11111"]
    volumes:
      - b:/data

  proxy:
    image: caddy:2
    profiles: [cluster]
    restart: unless-stopped
    ports:
      - "127.0.0.1:5080:5080"
    configs:
      - source: proxy
        target: /etc/caddy/Caddyfile

  # It holds only who is a member, which the nodes write again, so it keeps nothing on disk.
  redis:
    image: redis:7
    profiles: [cluster]
    restart: unless-stopped
    command: [redis-server, --save, ""]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: swarmdeck
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password and put it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, swarmdeck]
      interval: 2s
      retries: 30

configs:
  proxy:
    content: |
      :5080 {
        reverse_proxy a:5080 b:5080 {
          lb_policy ip_hash
          lb_try_duration 10s
          health_uri /livez
          health_interval 1s
          health_timeout 2s
        }
      }

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.80.0/24

volumes:
  swarmdeck:
  a:
  b:
  postgres:
