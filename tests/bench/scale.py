"""Many monitors on one node, on each database: lateness, memory, and whether every result that fell due is stored."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from math import ceil

from belfry import Server
from harness import Failure, Options, cpu_seconds, run, say, scratch, wait_for
from metrics import Metrics
from nginx import target
from postgres import Postgres, database
from report import Row, show
from tenants import Tenant, add_tenants, filling

DATABASES = ("sqlite", "postgresql")
MONITORS = 50_000
# Long enough to include what the server does once a minute.
SECONDS = 60
WARM_UP = 10
# A check that falls due at the very end may start this much later.
LEEWAY = 1
# The server is killed this long after the end, so that only what it had committed counts.
STORED_WITHIN = 5
# Older passes of a monitor are overwritten.
PASSES_KEPT = 60


def stored_results(server: Server, postgres: Postgres | None, start: float, seconds: int, turns: int) -> int:
    """Counts up to `turns` passes of each monitor, so that one's surplus cannot make up for another's loss."""
    sql = f"""
        SELECT coalesce(sum(CASE WHEN passes < {turns} THEN passes ELSE {turns} END), 0) FROM (
            SELECT count(*) AS passes FROM check_results
            WHERE status = 'up' AND checked_at >= {start * 1000:.0f} AND checked_at < {(start + seconds + LEEWAY) * 1000:.0f}
            GROUP BY monitor_id
        ) AS monitors"""
    return int(postgres.query(sql) if postgres else server.query(sql)[0][0])


def observe(options: Options, server: Server, monitors: int, tenants: int, postgres: Postgres | None) -> Iterator[Row]:
    name = "PostgreSQL" if postgres else "SQLite"
    turns = ceil((options.seconds or SECONDS) / options.interval)
    seconds = turns * options.interval
    say(f"Measuring {name} for {seconds} s")
    with server.running():
        wait_for(
            "every monitor to be scheduled", lambda: Metrics.read(server)["belfry_monitors_scheduled"] == monitors, 120, pause=0.2
        )
        time.sleep(min(WARM_UP, options.interval))
        postmaster = postgres.pid() if postgres else 0

        def cpu() -> tuple[float, float]:
            return server.process.cpu_seconds(), cpu_seconds(postmaster) if postgres else 0

        before, cpu_before, start = Metrics.read(server), cpu(), time.time()
        time.sleep(seconds)
        own_cores, database_cores = ((after - earlier) / seconds for after, earlier in zip(cpu(), cpu_before))
        time.sleep(STORED_WITHIN)
        counted, memory = Metrics.read(server).since(before), server.process.peak_megabytes()
        database_memory = postgres.megabytes() if postgres else 0
        server.process.kill()

    due, stored = monitors * turns, stored_results(server, postgres, start, seconds, turns)
    dropped = counted["belfry_results_dropped_total"]
    lateness, in_words = counted.quantile("belfry_check_lateness_seconds", 0.99)
    load = f"{monitors:,} monitors at {options.interval} s, {tenants:,} tenants"
    yield Row.judged(f"{name}, {load}: p99 lateness", in_words, "< 1 s", lateness <= 1)
    yield Row.under(f"{name}: peak memory", memory, 400, "MB")
    yield Row.judged(f"{name}: results stored, of {due:,} due", f"{stored:,}", "all", stored == due)
    yield Row.judged(f"{name}: results dropped", f"{dropped:,.0f}", "none", dropped == 0)
    yield Row(f"{name}: p99 from check to stored", counted.quantile("belfry_result_delay_seconds", 0.99)[1])
    yield Row(f"{name}: CPU", show(own_cores, "cores"))
    if postgres:
        yield Row("PostgreSQL's own CPU", show(database_cores, "cores"))
        yield Row("PostgreSQL's own memory", show(database_memory, "MB"))


def copy(server: Server, postgres: Postgres) -> None:
    started = time.monotonic()
    run([server.binary, "db", "copy", "--to", postgres.url], timeout=600, env=server.environment, cwd=server.folder)
    # What PostgreSQL would otherwise do about the bulk load in the middle of the measurement.
    postgres.query("VACUUM ANALYZE")
    postgres.query("CHECKPOINT")
    say(f"Copied to PostgreSQL in {time.monotonic() - started:.0f} s")


def measure(options: Options) -> Iterator[Row]:
    monitors = options.monitors or options.scaled(MONITORS)
    if ((options.seconds or SECONDS) + STORED_WITHIN) / options.interval + 2 > PASSES_KEPT:
        raise Failure(f"Only {PASSES_KEPT} passes of a monitor are kept. Measure for fewer intervals.")
    with ExitStack() as stack:
        urls, server = stack.enter_context(target()), Server(options.binary, stack.enter_context(scratch()))
        with filling(server):
            tenants = add_tenants(server, Tenant(urls, options.interval), monitors)
        postgres = None if options.database == "sqlite" else stack.enter_context(database())
        if postgres:
            copy(server, postgres)
        if options.database != "postgresql":
            yield from observe(options, server, monitors, tenants, None)
        if postgres:
            server.settings["BELFRY_DATABASE_URL"] = postgres.url
            yield from observe(options, server, monitors, tenants, postgres)
