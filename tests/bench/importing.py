"""`belfry import` of a small and of a large Gatus file, each into a new server. The monitors arrive paused."""

import time
from collections.abc import Iterator
from statistics import median

from belfry import Server
from harness import Failure, Options, run, scratch
from report import Row

RUNS = 3
MONITORS = 500
FACTOR = 10


def seconds_to_import(options: Options, count: int) -> float:
    with scratch() as folder, Server(options.binary, folder).running() as server:
        lines = (
            f"  - {{name: Site {n}, url: '{server.url}/health?{n}', conditions: ['[STATUS] == 200']}}\n" for n in range(count)
        )
        (folder / "gatus.yaml").write_text("endpoints:\n" + "".join(lines))
        client = server.client().register("acme")
        settings = {"BELFRY_URL": server.url, "BELFRY_TOKEN": client.token}
        started = time.monotonic()
        run([server.binary, "import", "gatus", "gatus.yaml"], timeout=600, env=settings, cwd=folder)
        elapsed = time.monotonic() - started
        if client.monitor_counts()["total"] != count:
            raise Failure("Some monitors are missing.")
        return elapsed


def measure(options: Options) -> Iterator[Row]:
    few = options.scaled(MONITORS)
    small, large = (median(seconds_to_import(options, count) for _ in range(RUNS)) for count in (few, few * FACTOR))
    yield Row.beside(f"Importing {few * FACTOR:,} monitors, median of {RUNS}", large, small, "s", f"for {few:,}")
