"""A database on the throw-away PostgreSQL that `scripts/bench` starts."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness import family, megabytes, run, wait_for

# The tests turn these off. On is PostgreSQL's default.
DURABILITY = ("fsync", "synchronous_commit", "full_page_writes")


class Postgres:
    def __init__(self, url: str) -> None:
        self.url = url

    def query(self, sql: str) -> str:
        return run(["psql", "--no-psqlrc", "--no-align", "--tuples-only", "--command", sql, self.url], timeout=300).strip()

    def pid(self) -> int:
        return int(Path(self.query("SHOW data_directory"), "postmaster.pid").read_text().split()[0])

    def megabytes(self) -> float:
        """The proportional set of all its processes, in which what they share counts once."""
        total = 0.0
        for pid in family(self.pid()):
            with suppress(FileNotFoundError, ProcessLookupError):
                total += megabytes(pid, "Pss", "smaps_rollup")
        return total

    def make_durable(self) -> None:
        for setting in DURABILITY:
            self.query(f"ALTER SYSTEM SET {setting} = on")
        self.query("SELECT pg_reload_conf()")
        wait_for("PostgreSQL to turn fsync on", lambda: all(self.query(f"SHOW {setting}") == "on" for setting in DURABILITY), 10)


@contextmanager
def database() -> Iterator[Postgres]:
    cluster = Postgres(os.environ["POSTGRES_URL"])
    cluster.make_durable()
    cluster.query("CREATE DATABASE bench")
    try:
        yield Postgres(f"{cluster.url.rpartition('/')[0]}/bench")
    finally:
        cluster.query("DROP DATABASE bench WITH (FORCE)")
