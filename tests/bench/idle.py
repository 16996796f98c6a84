"""An empty server's time to ready and its memory, on a first start, which creates the database, and on a second."""

import time
from collections.abc import Iterator

from belfry import Server
from harness import Options, scratch
from report import Row

RUNS = 3
REST = 2


def start(server: Server) -> tuple[float, float]:
    with server.running():
        time.sleep(REST)
        return server.seconds_to_ready, server.process.resident_megabytes()


def measure(options: Options) -> Iterator[Row]:
    starts: dict[str, list[tuple[float, float]]] = {"First start": [], "Second start": []}
    for _ in range(options.scaled(RUNS)):
        with scratch() as folder:
            server = Server(options.binary, folder)
            for figures in starts.values():
                figures.append(start(server))
    for label, figures in starts.items():
        seconds, memory = map(max, zip(*figures))
        yield Row.under(f"{label}: time to ready, worst of {len(figures)}", seconds, 1, "s")
        yield Row.under(f"{label}: memory, worst of {len(figures)}", memory, 30, "MB")
