"""The time from sending a write until the last of many open event streams has it."""

import json
import resource
import select
import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from statistics import median

from belfry import Server
from harness import Failure, Options, say, scratch
from report import Row, show
from tenants import filling

STREAMS = 10_000
CHANGES = 10
# Streams that are opened at once, which must fit the server's listen queue.
WAVE = 100
PATIENCE = 60
QUIET = 0.5


class Streams:
    """Bare sockets on one epoll, so that reading costs far less than serving."""

    def __init__(self) -> None:
        self.epoll = select.epoll()
        self.sockets: dict[int, socket.socket] = {}

    def close(self) -> None:
        self.epoll.close()
        for stream in self.sockets.values():
            stream.close()

    def open(self, port: int, keys: Sequence[str]) -> None:
        opened = []
        for key in keys:
            stream = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE)
            self.sockets[stream.fileno()] = stream
            stream.sendall(
                f"GET /api/v1/events HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\nAuthorization: Bearer {key}\r\n\r\n".encode()
            )
            stream.setblocking(False)
            self.epoll.register(stream, select.EPOLLIN)
            opened.append(stream.fileno())
        self.expect(b"event: ready", opened)

    def read(self, number: int) -> bytes:
        data = self.sockets[number].recv(65_536)
        if not data:
            raise Failure("The server ended a stream.")
        if data.startswith(b"HTTP/1.1 ") and not data.startswith(b"HTTP/1.1 200"):
            raise Failure(f"The server refused a stream: {data[:800].decode(errors='replace')}")
        return data

    def expect(self, text: bytes, numbers: Sequence[int]) -> None:
        """Returns as soon as each of these streams has sent `text`."""
        tails, deadline = dict.fromkeys(numbers, b""), time.monotonic() + PATIENCE
        while tails:
            if time.monotonic() > deadline:
                raise Failure(f"{len(tails):,} streams did not get {text.decode()} within {PATIENCE} s.")
            for number, _ in self.epoll.poll(1):
                data = self.read(number)
                if number in tails:
                    data = tails.pop(number) + data
                    if text not in data:
                        tails[number] = data[-len(text) :]

    def drain(self) -> None:
        """Reads the events that follow a change, so that the next is measured by itself. Keep-alive comments do not count."""
        started = last_event = time.monotonic()
        while time.monotonic() < last_event + QUIET:
            if last_event > started + PATIENCE:
                raise Failure(f"The streams were not quiet within {PATIENCE} s of a change.")
            if any([b"data:" in self.read(number) for number, _ in self.epoll.poll(QUIET / 5)]):
                last_event = time.monotonic()


def allow_open_files(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < count:
        raise Failure(f"The limit on open files is {hard:,}, and {count:,} are needed.")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, count), hard))


def measure(options: Options) -> Iterator[Row]:
    count, delays, own_cpu = options.scaled(STREAMS), [], []
    allow_open_files(count + 1000)
    with scratch() as folder:
        server = Server(options.binary, folder)
        with filling(server):
            client = server.client().register("acme")
            service = client.call("POST", "/services", {"name": "Shop"})["id"]
            keys = [client.call("POST", "/api-keys", {"name": f"Viewer {n}", "access": "read_only"})["key"] for n in range(count)]
            # A key's first use is a write.
            viewer = server.client()
            for viewer.token in keys:
                viewer.call("GET", "/settings")
        with server.running(), closing(Streams()) as streams:
            memory, started = server.process.resident_megabytes(), time.monotonic()
            for first in range(0, count, WAVE):
                streams.open(server.port, keys[first : first + WAVE])
            say(f"Opened {count:,} streams in {time.monotonic() - started:.1f} s")
            for change in range(options.scaled(CHANGES, least=3)):
                streams.drain()
                title, numbers = f"Outage {change}", list(streams.sockets)
                started, cpu = time.monotonic(), time.process_time()
                client.send("POST", "/api/v1/incidents", {"title": title, "service_ids": [service]})
                streams.expect(json.dumps(title).encode(), numbers)
                delays.append(time.monotonic() - started)
                own_cpu.append(time.process_time() - cpu)
                client.receive()
            peak = server.process.peak_megabytes()
    yield Row.under(f"A change reaching all {count:,} streams, worst of {len(delays)}", max(delays), 1, "s")
    yield Row("The same, median", show(median(delays), "s"))
    yield Row("The reading client's CPU in that time, median", show(median(own_cpu), "s"))
    yield Row("Peak memory", show(peak, "MB"))
    yield Row("Memory added for each stream", show((peak - memory) / count * 1000, "KB"))
