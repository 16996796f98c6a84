# Belfry on PostgreSQL. In this folder:
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" >>.env
#   docker compose up --detach --build
# Belfry's other settings go into the same .env. See docs/installing.md.
name: belfry

services:
  belfry:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file:
      - path: .env
        required: false
    environment:
      BELFRY_LISTEN: 0.0.0.0:8765
      BELFRY_DATABASE_URL: postgres://belfry:${POSTGRES_PASSWORD:?put it in deploy/.env, in letters and digits}@postgres/belfry
    ports:
      # Loopback only: whoever registers first runs the server, and published ports bypass most firewalls.
      - 127.0.0.1:8765:8765
    volumes:
      - data:/var/lib/belfry
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 20s
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    sysctls:
      # Ping checks without a capability.
      net.ipv4.ping_group_range: 10001 10001
    ulimits:
      nofile: 65536

  postgres:
    image: postgres:17-bookworm
    environment:
      POSTGRES_USER: belfry
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in deploy/.env, in letters and digits}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the first start sets the database up on a Unix socket and then restarts.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, belfry]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  data:
  postgres:
