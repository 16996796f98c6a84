"""A modest tenant's checks, results and pages: alone, and from the moment that a greedy tenant begins to add its monitors."""

import asyncio
import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from threading import Event
from uuid import UUID

import greedy
from belfry import Client, Server
from harness import Failure, Options, Process, free_ports, in_parallel, scratch, wait_for
from receivers import read_request, receiver
from report import Row, show

MODEST = 100
GREEDY_OF_EACH_KIND = 200
INTERVAL = 2
SECONDS_ALONE = 16
# Targets that hang are confirmed as down after some 35 s.
SECONDS = 60
OUTAGE_EVERY = 5
LOOK_EVERY = 0.05
PATIENCE = 150


class Site:
    """The modest tenant's targets, which can be broken one by one, and its webhook."""

    def __init__(self) -> None:
        self.broken: set[str] = set()
        # By the name of the target: when it first failed a check, and when the webhook was told.
        self.failed: dict[str, float] = {}
        self.paged: dict[str, float] = {}

    async def answer(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        path, _, body = await read_request(reader)
        name = path.lstrip("/")
        if name == "hook" and (message := json.loads(body))["type"] == "incident.opened":
            self.paged.setdefault(message["data"]["title"].split()[0], time.time())
        if name in self.broken:
            self.failed.setdefault(name, time.time())
        status = b"500 Broken" if name in self.broken else b"200 OK"
        writer.write(b"HTTP/1.1 " + status + b"\r\nContent-Length: 2\r\nConnection: close\r\n\r\nok")


@dataclass(frozen=True)
class Result:
    monitor: bytes
    started: float
    took: float
    status: str


def add_monitors(client: Client, count: int, url: str, fields: dict[str, object]) -> list[str]:
    service = client.call("POST", "/services", {"name": url})
    fields = {"service_id": service["id"], "url": url, "interval_seconds": INTERVAL} | fields
    return [client.call("POST", "/monitors", fields)["id"] for _ in range(count)]


def add_breakable(client: Client, url: str, names: Sequence[str]) -> None:
    """Each has a policy of its own, since one policy's pages within a minute are held for a digest."""
    monitor = {"interval_seconds": INTERVAL, "failure_threshold": 1}
    services = [
        {"slug": name, "name": name, "escalation_policy": name, "monitors": [{"name": name, "url": f"{url}/{name}"} | monitor]}
        for name in names
    ]
    policies = [{"name": name, "steps": [{"channels": ["Hook"]}]} for name in names]
    channels = [{"name": "Hook", "kind": "webhook", "url": f"{url}/hook"}]
    client.apply({"channels": channels, "escalation_policies": policies, "services": services})


def watch(server: Server, monitors: Sequence[str], start: float, end: float, abandoned: Event) -> dict[Result, float]:
    """When each result from between `start` and `end` was first seen in the database."""
    ids, seen = [UUID(monitor).bytes for monitor in monitors], dict[Result, float]()
    sql = f"""SELECT monitor_id, checked_at / 1000.0, response_time_ms / 1000.0, status FROM check_results
        WHERE monitor_id IN ({", ".join("?" * len(ids))}) AND checked_at >= ?"""
    newest = dict.fromkeys(ids, start)

    def has_all() -> bool:
        # A monitor's results are stored in order, so nothing older than its newest is still to come.
        rows, now = server.query(sql, [*ids, min(newest.values()) * 1000]), time.time()
        for result in (Result(*row) for row in rows):
            newest[result.monitor] = max(newest[result.monitor], result.started)
            if result.started < end:
                seen.setdefault(result, now)
        return abandoned.is_set() or min(newest.values()) >= end

    wait_for("the modest tenant's results", has_all, end - start + PATIENCE, LOOK_EVERY)
    return seen


def observe(
    server: Server, site: Site, monitors: Sequence[str], outages: Sequence[str], seconds: int, load: Callable[[Event], None]
) -> dict[str, float]:
    """Watches results, breaks `outages` one after another and starts `load`, all from the same moment."""
    start, seen = time.time(), dict[Result, float]()

    def break_targets(abandoned: Event) -> None:
        for n, name in enumerate(outages):
            abandoned.wait(start + (n + 0.5) * seconds / len(outages) - time.time())
            site.broken.add(name)
        wait_for("the modest tenant's pages", lambda: abandoned.is_set() or set(outages) <= set(site.paged), PATIENCE)

    def watch_results(abandoned: Event) -> None:
        seen.update(watch(server, monitors, start, start + seconds, abandoned))

    jobs = (watch_results, break_targets, load)
    in_parallel(len(jobs), lambda number, abandoned: jobs[number](abandoned))

    results = sorted(seen, key=lambda result: (result.monitor, result.started))
    gaps = [later.started - earlier.started for earlier, later in zip(results, results[1:]) if earlier.monitor == later.monitor]
    if not gaps:
        raise Failure("No monitor was checked twice.")
    pages = [site.paged[name] - site.failed[name] for name in outages]
    return {
        "Checks passed, of those due": 100
        * sum(result.status == "up" for result in results)
        / (len(monitors) * seconds / INTERVAL),
        "Longest delay of a check": max(0, max(gaps) - INTERVAL) * 1000,
        "Slowest check": max(result.took for result in results) * 1000,
        "From check to stored, worst": max(at - result.started - result.took for result, at in seen.items()) * 1000,
        "From a failed check to the webhook, median": median(pages) * 1000,
        "From a failed check to the webhook, worst": max(pages) * 1000,
        "Peak memory": server.process.peak_megabytes(),
    }


def measure(options: Options) -> Iterator[Row]:
    seconds, each = options.seconds or SECONDS, options.scaled(GREEDY_OF_EACH_KIND)
    calm = min(SECONDS_ALONE, seconds)
    early, late = (
        [f"{word}-{n}" for n in range(max(1, span // OUTAGE_EVERY))] for word, span in (("calm", calm), ("storm", seconds))
    )
    site, greedy_port = Site(), free_ports(1)[0]
    with (
        scratch() as folder,
        receiver(site.answer) as port,
        Process([sys.executable, "-B", greedy.__file__, str(greedy_port)], {}, folder) as targets,
        Server(options.binary, folder).running() as server,
    ):
        targets.wait_for_port(greedy_port)
        modest, other = server.client().register("modest"), server.client().register("greedy")
        monitors = add_monitors(modest, options.scaled(MODEST), f"http://127.0.0.1:{port}", {"keyword": "ok"})
        add_breakable(modest, f"http://127.0.0.1:{port}", early + late)
        wait_for("the first checks", lambda: modest.monitor_counts()["up"] == len(monitors + early + late), 60)

        def storm(abandoned: Event) -> None:
            for path, fields in greedy.GREED.items():
                if not abandoned.is_set():
                    add_monitors(other, each, f"http://127.0.0.1:{greedy_port}{path}", fields)

        alone = observe(server, site, monitors, early, calm, lambda _: None)
        beside = observe(server, site, monitors, late, seconds, storm)
        counts = other.monitor_counts()
        targets.ensure_running()

    yield Row(f"The greedy tenant's monitors that went down, of {counts['total']:,}", f"{counts['down']:,}")
    for figure, value in beside.items():
        unit = {"Checks passed, of those due": "%", "Peak memory": "MB"}.get(figure, "ms")
        yield Row(figure, show(value, unit), f"{show(alone[figure], unit)} alone")
