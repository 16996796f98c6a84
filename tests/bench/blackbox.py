"""Prometheus's blackbox_exporter, and a scraper that makes it check at a given rate."""

from __future__ import annotations

import json
import random
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from threading import Event
from urllib.parse import quote

from belfry import Client
from harness import Failure, Process, free_ports, in_parallel, scratch

CONNECTIONS = 4
MODULES = {"modules": {"http": {"prober": "http", "timeout": "10s", "http": {"preferred_ip_protocol": "ip4"}}}}


class Blackbox:
    def __init__(self, process: Process, port: int) -> None:
        self.process = process
        self.clients = [Client(port) for _ in range(CONNECTIONS)]

    def passes(self, url: str, connection: int = 0) -> bool:
        """Unlike Prometheus, this asks for no compression, which would cost the exporter more."""
        return b"\nprobe_success 1\n" in self.clients[connection].get(f"/probe?module=http&target={quote(url, safe='')}")[1]

    def check(self, urls: Sequence[str], count: int, seconds: float) -> None:
        """Makes `count` checks in `seconds`, at random moments as Belfry's are."""
        chance, started = random.Random(1), time.monotonic()
        moments = iter(sorted((started + chance.uniform(0, seconds), chance.choice(urls)) for _ in range(count)))

        def scrape(connection: int, abandoned: Event) -> None:
            for moment, url in moments:
                if abandoned.wait(moment - time.monotonic()):
                    return
                if time.monotonic() > moment + 1 + seconds / 20:
                    raise Failure(f"blackbox_exporter did not keep up with {count / seconds:.0f} checks a second.")
                if not self.passes(url, connection):
                    raise Failure(f"blackbox_exporter's check of {url} failed.")

        in_parallel(CONNECTIONS, scrape)
        time.sleep(max(0, started + seconds - time.monotonic()))


@contextmanager
def blackbox(environment: Mapping[str, str]) -> Iterator[Blackbox]:
    with scratch() as folder:
        (folder / "blackbox.yml").write_text(json.dumps(MODULES))
        port = free_ports(1)[0]
        flags = ["--config.file=blackbox.yml", f"--web.listen-address=127.0.0.1:{port}", "--log.level=warn"]
        with Process(["prometheus-blackbox-exporter", *flags], environment, folder) as process:
            process.wait_for_port(port)
            yield Blackbox(process, port)
