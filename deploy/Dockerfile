# The server with its web console. From the root of the repository:
#   docker build --file deploy/Dockerfile --tag belfry .

FROM node:22-bookworm-slim AS console
WORKDIR /src/ui
COPY ui/package.json ui/package-lock.json ui/.npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY icons /src/icons
COPY ui ./
RUN npm run build

FROM rust:1.95-bookworm AS server
WORKDIR /src
COPY . .
COPY --from=console /src/ui/dist ui/dist
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --locked --release --package belfry \
    && install --strip target/release/belfry /usr/local/bin/belfry

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 belfry \
    && useradd --uid 10001 --gid belfry --home-dir /var/lib/belfry --shell /usr/sbin/nologin belfry \
    && install -d -m 700 -o belfry -g belfry /var/lib/belfry
COPY --from=server /usr/local/bin/belfry /usr/local/bin/belfry
COPY LICENSE /usr/share/doc/belfry/LICENSE

USER 10001:10001
WORKDIR /var/lib/belfry
ENV BELFRY_LISTEN=0.0.0.0:8765 \
    BELFRY_PUBLIC_URL=http://127.0.0.1:8765 \
    BELFRY_DATA_DIR=/var/lib/belfry
# Needed with PostgreSQL too: it holds the secret key and the saved copies of the pages.
VOLUME /var/lib/belfry
EXPOSE 8765
# Not /ready: public pages are still served while the database is away.
HEALTHCHECK --interval=10s --timeout=3s --start-period=30s \
    CMD ["sh", "-c", "curl -fsS --noproxy '*' -o /dev/null http://127.0.0.1:${BELFRY_LISTEN##*:}/health"]
ENTRYPOINT ["belfry"]
CMD ["serve"]
