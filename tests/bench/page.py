"""A public page's requests a second on one core, beside nginx serving the same bytes and headers on the same core."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from belfry import Client, Server
from harness import Failure, Options, Process, free_ports, run, say, scratch
from nginx import nginx, target
from report import Row
from tenants import Tenant, filling

SECONDS = 10
ROUND = 2
CONNECTIONS = 64
ACCEPT = {"Accept-Encoding": "gzip, br"}
# nginx cannot be kept from sending these, and makes its own date.
ITS_OWN = {"server", "connection", "date"}
# Which is the faster depends on the machine and the size of the file, so both are tried.
TUNINGS = ("sendfile on; tcp_nopush on;", "sendfile off;")


@dataclass(frozen=True)
class Round:
    per_second: float
    per_cpu_second: float


def load(process: Process, url: str, core: int, seconds: int) -> Round:
    headers = [f"--header={name}: {value}" for name, value in ACCEPT.items()]
    cpu = process.cpu_seconds()
    report = run(
        ["taskset", "--cpu-list", str(core), "wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", *headers, url], seconds + 30
    )
    cpu = process.cpu_seconds() - cpu
    total, rate = re.search(r"(\d+) requests in", report), re.search(r"Requests/sec:\s+([\d.]+)", report)
    if not total or not rate or not cpu or "Non-2xx" in report or "Socket errors" in report:
        raise Failure(f"Requests to {process.name} failed.\n{report}")
    return Round(float(rate[1]), int(total[1]) / cpu)


def fetch(port: int, path: str) -> tuple[dict[str, str], bytes]:
    headers, body = Client(port).get(path, ACCEPT)
    if "x-belfry-stale" in headers:
        raise Failure("The page was served stale.")
    return {name: value for name, value in headers.items() if name not in ITS_OWN}, body


def mirror(folder: Path, path: str, headers: dict[str, str], body: bytes, ports: list[int]) -> str:
    """Writes the page to a file, and returns the settings that serve it on a port for each tuning."""
    file = folder / "site" / path.lstrip("/")
    file.parent.mkdir(parents=True)
    file.write_bytes(body)
    quoted = {name: '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"' for name, value in headers.items()}
    added = (f"add_header {name} {value};" for name, value in quoted.items() if name not in ("content-type", "content-length"))
    servers = (f"server {{ listen 127.0.0.1:{port}; {tuning} }}" for port, tuning in zip(ports, TUNINGS))
    return f"""
        root site; open_file_cache max=16; keepalive_requests 1000000000;
        etag off; max_ranges 0; add_header last-modified "";
        default_type {quoted["content-type"]};
        {" ".join(added)}
        {" ".join(servers)}
    """


def measure(options: Options) -> Iterator[Row]:
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise Failure("The server and wrk need a core each.")
    serving, asking = cores[0], cores[-1]
    seconds = options.seconds or SECONDS
    length = min(ROUND, seconds)
    with scratch() as folder, scratch() as site, target() as urls:
        server = Server(options.binary, folder)
        with filling(server):
            client = server.client().register("acme")
            Tenant(urls, options.interval, days_of_history=90).fill(client)
        path, ports = f"/p/{client.organization}", free_ports(len(TUNINGS))
        with server.running(serving):
            headers, body = fetch(server.port, path)
            with nginx(site, mirror(site, path, headers, body, ports), ports[-1], serving) as peer:
                for port in ports:
                    if (copy := fetch(port, path)) != (headers, body):
                        raise Failure(f"nginx does not send what Belfry does.\n{copy[0]}\n{headers}")
                load(server.process, server.url + path, asking, 1)
                tunings = {f"http://127.0.0.1:{port}{path}": tuning for port, tuning in zip(ports, TUNINGS)}
                best = max(tunings, key=lambda url: load(peer, url, asking, length).per_second)
                say(f"nginx is faster with: {tunings[best]}")
                own: list[Round] = []
                other: list[Round] = []
                for _ in range(seconds // length):
                    own.append(load(server.process, server.url + path, asking, length))
                    other.append(load(peer, best, asking, length))
                    say(f"Belfry {own[-1].per_second:,.0f}, nginx {other[-1].per_second:,.0f} a second")

    figure = f"Requests a second on one core, {len(body) / 1000:.1f} KB as {headers.get('content-encoding', 'it is')}"
    ours, theirs = (median(each.per_second for each in rounds) for rounds in (own, other))
    yield Row.beside(figure, ours, theirs, "", "nginx", at_least=0.8)
    # Where wrk is the limit, the first figure makes any two servers look alike.
    ours, theirs = (median(each.per_cpu_second for each in rounds) for rounds in (own, other))
    yield Row.beside("Requests per second of the server's CPU", ours, theirs, "", "nginx", at_least=0.8)
