# Put POSTGRES_PASSWORD=... in a file named .env, run `docker compose up`, and open the link that the server prints.
services:
  swarmdeck:
    build: .
    restart: unless-stopped
    stop_grace_period: 30s
    ports:
      - "127.0.0.1:5080:5080"
    environment:
      SWARMDECK_DATABASE: Host=postgres;Database=swarmdeck;Username=swarmdeck;Password='${POSTGRES_PASSWORD:?Choose a password and put it in .env}'
      SWARMDECK_ADMIN_TOKEN: ${SWARMDECK_ADMIN_TOKEN:-}
    volumes:
      - swarmdeck:/data
    depends_on:
      postgres:
        condition: service_healthy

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

volumes:
  swarmdeck:
  postgres:
