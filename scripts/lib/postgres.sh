# A throw-away PostgreSQL on loopback.
# shellcheck shell=bash

postgres_bin=
postgres_dir=

find_postgres() {
  local initdb
  # Debian keeps the server's programs off the PATH.
  for initdb in /usr/lib/postgresql/*/bin/initdb "$(command -v initdb)"; do
    [[ -x $initdb ]] && postgres_bin=$(dirname "$initdb")
  done
  [[ $postgres_bin ]]
}

# PostgreSQL refuses to run as root.
as_postgres() {
  local program=$postgres_bin/$1
  shift
  if ((EUID == 0)); then
    (cd "$postgres_dir" && setpriv --reuid postgres --regid postgres --clear-groups "$program" "$@")
  else
    "$program" "$@"
  fi
}

# Sets POSTGRES_URL. The caller runs stop_postgres on exit.
start_postgres() {
  find_postgres || { need "the PostgreSQL server, with initdb on the PATH" postgresql false && find_postgres; }
  local port password
  port=$(/usr/bin/python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
  # Other users of the machine can reach a loopback port too.
  password=$(openssl rand -hex 16)

  # Not under TMPDIR, which the postgres user may be unable to enter.
  postgres_dir=$(mktemp -d /tmp/belfry-postgres.XXXXXX)
  echo "$password" >"$postgres_dir/password"
  if ((EUID == 0)); then chown -R postgres "$postgres_dir"; fi
  as_postgres initdb --pgdata "$postgres_dir/data" --username postgres --encoding UTF8 --no-locale \
    --auth password --pwfile "$postgres_dir/password" --no-sync >/dev/null
  cat >>"$postgres_dir/data/postgresql.conf" <<CONF
listen_addresses = '127.0.0.1'
port = $port
unix_socket_directories = ''
max_connections = 300
fsync = off
synchronous_commit = off
full_page_writes = off
CONF
  as_postgres pg_ctl --pgdata "$postgres_dir/data" --log "$postgres_dir/log" --wait --silent start ||
    die "PostgreSQL did not start: $(cat "$postgres_dir/log")"
  # shellcheck disable=SC2034
  POSTGRES_URL=postgres://postgres:$password@127.0.0.1:$port/postgres
}

stop_postgres() {
  [[ $postgres_dir ]] || return 0
  if [[ -f $postgres_dir/data/postmaster.pid ]]; then
    as_postgres pg_ctl --pgdata "$postgres_dir/data" --mode immediate --wait --silent stop || true
  fi
  rm -rf "$postgres_dir"
  postgres_dir=
}
