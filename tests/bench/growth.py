"""One tenant's page and dashboard times as the database grows around it, and as its own history does."""

import gzip
import json
import re
import socket
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from statistics import median

from belfry import Client, Server
from harness import Failure, Options, scratch
from nginx import target
from report import Row
from tenants import MONITORS_PER_TENANT, Tenant, add_tenants, filling

TENANTS = 10
DAYS = 90
FACTOR = 10
ROUNDS = 5
# After a start, the server renders every tenant's page.
WARM_UP = 2
FRESH, CACHED, DASHBOARD = "Page after a change", "Cached page", "Dashboard"
CHANGES = 40
# For each change. Taken in turn rather than in one burst each, they meet the same conditions.
SAMPLES = {FRESH: 1, CACHED: 25, DASHBOARD: 2}
GZIP = {"Accept-Encoding": "gzip"}


class Stopwatch:
    """A bare socket, since `http.client` takes longer than a cached page does."""

    def __init__(self, port: int) -> None:
        self.port, self.socket = port, socket.create_connection(("127.0.0.1", port), timeout=30)

    def close(self) -> None:
        self.socket.close()

    def read(self) -> bytes:
        if data := self.socket.recv(65_536):
            return data
        raise Failure("The server hung up.")

    def get(self, path: str, headers: Mapping[str, str]) -> tuple[float, bytes]:
        """Milliseconds until the last byte, and the body."""
        lines = [f"GET {path} HTTP/1.1", f"Host: 127.0.0.1:{self.port}", *(f"{name}: {value}" for name, value in headers.items())]
        request = "\r\n".join([*lines, "", ""]).encode()
        started = time.perf_counter()
        self.socket.sendall(request)
        reply = self.read()
        while b"\r\n\r\n" not in reply:
            reply += self.read()
        head, _, body = reply.partition(b"\r\n\r\n")
        length = re.search(rb"\ncontent-length: (\d+)", head.lower())
        if not head.startswith(b"HTTP/1.1 200") or not length:
            raise Failure(f"GET {path} did not answer 200 with a length.\n{head.decode()}")
        while len(body) < int(length[1]):
            body += self.read()
        return (time.perf_counter() - started) * 1000, body


@dataclass
class Subject:
    """A server, the tenant on it that is measured, and its times so far."""

    server: Server
    client: Client
    times: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def sample(self, options: Options) -> None:
        """Runs the server by itself, so that no other's checks slow it."""
        page = f"/p/{self.client.organization}"
        with self.server.running():
            time.sleep(WARM_UP)
            service = self.client.call("GET", "/services")["items"][0]["id"]
            with closing(Stopwatch(self.server.port)) as stopwatch:
                # Without a pause, so that the visitor renders the page: the engine rests between its own renders.
                for _ in range(options.scaled(CHANGES, least=5)):
                    name = f"Renamed {len(self.times[FRESH]):04}"
                    self.client.call("PATCH", f"/services/{service}", {"name": name})
                    if name.encode() not in gzip.decompress(self.take(FRESH, stopwatch, page, GZIP)):
                        raise Failure("The page did not show a change.")
                    self.take(CACHED, stopwatch, page, GZIP)
                    dashboard = self.take(DASHBOARD, stopwatch, "/api/v1/dashboard", self.client.headers)
                    if not json.loads(dashboard)["recent_incidents"]:
                        raise Failure("The dashboard shows no history.")

    def take(self, figure: str, stopwatch: Stopwatch, path: str, headers: Mapping[str, str]) -> bytes:
        """Returns the last body."""
        for _ in range(SAMPLES[figure]):
            took, body = stopwatch.get(path, headers)
            self.times[figure].append(took)
        return body


def measure(options: Options) -> Iterator[Row]:
    few = options.scaled(TENANTS)
    with ExitStack() as stack:
        usual = Tenant(stack.enter_context(target()), options.interval, options.scaled(MONITORS_PER_TENANT), DAYS)

        def build(measured: Tenant, tenants: int) -> Subject:
            server = Server(options.binary, stack.enter_context(scratch()))
            with filling(server):
                client = server.client().register("acme")
                measured.fill(client)
                add_tenants(server, usual, (tenants - 1) * usual.monitors)
            return Subject(server, client)

        small, large = build(usual, few), build(usual, few * FACTOR)
        old = build(replace(usual, days_of_history=DAYS * FACTOR), few)
        for _ in range(options.scaled(ROUNDS)):
            for subject in (small, large, old):
                subject.sample(options)

    for name in SAMPLES:
        figure = f"{name}, the same tenant among {few * FACTOR:,}"
        yield Row.beside(figure, median(large.times[name]), median(small.times[name]), "ms", f"among {few:,}", at_most=1.5)
    for name in SAMPLES:
        figure = f"{name}, with {DAYS * FACTOR} days of its own history"
        yield Row.beside(figure, median(old.times[name]), median(small.times[name]), "ms", f"with {DAYS} days")
