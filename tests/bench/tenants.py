"""Fills a server with tenants through its API."""

import os
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from pathlib import Path
from threading import Event

from belfry import Client, Server
from harness import in_parallel, say, scratch, wait_for

MONITORS_PER_SERVICE = 5
MONITORS_PER_TENANT = 100
DAYS_BETWEEN_INCIDENTS = 2
OWNERS = 4
MEMORY = Path("/dev/shm")


@dataclass(frozen=True)
class Tenant:
    """One page of services, whose monitors all pass."""

    urls: Sequence[str]
    interval: int
    monitors: int = MONITORS_PER_TENANT
    days_of_history: int = 0

    def fill(self, client: Client, abandoned: Event | None = None) -> None:
        """Returns once every monitor is past its first check, which is a change of state and so costs more."""
        now = datetime.now(timezone.utc)
        monitors = [
            {"name": f"Monitor {n}", "url": self.urls[n % len(self.urls)], "interval_seconds": self.interval}
            for n in range(self.monitors)
        ]
        history = [{"from": (now - timedelta(days=self.days_of_history)).isoformat(), "status": "operational"}]
        services = [
            {"slug": f"service-{n}", "name": f"Service {n}", "monitors": monitors[first : first + MONITORS_PER_SERVICE]}
            | ({"history": history} if self.days_of_history else {})
            for n, first in enumerate(range(0, self.monitors, MONITORS_PER_SERVICE))
        ]
        page = client.call("GET", "/pages")["items"][0]["slug"]
        incidents = [
            incident(n, f"{page}/service-{n % len(services)}", now - timedelta(days=n * DAYS_BETWEEN_INCIDENTS + 1))
            for n in range(self.days_of_history // DAYS_BETWEEN_INCIDENTS)
        ]
        client.apply({"services": services, "incidents": incidents})

        def is_done() -> bool:
            return bool(abandoned and abandoned.is_set()) or client.monitor_counts()["up"] == self.monitors

        wait_for("a tenant's first checks to pass", is_done, 180, pause=0.1)


def incident(number: int, service: str, start: datetime) -> dict[str, object]:
    story = {
        "investigating": "We are looking into a rise in failed requests.",
        "identified": "A faulty release is the cause, and we are taking it back.",
        "resolved": "Requests are succeeding again.",
    }
    updates = [
        {"at": (start + timedelta(minutes=10 * step)).isoformat(), "status": status, "body": body}
        for step, (status, body) in enumerate(story.items())
    ]
    return {"title": f"Failed requests {number}", "services": [service], "service_status": "partial_outage", "updates": updates}


def add_tenants(server: Server, tenant: Tenant, monitors: int) -> int:
    """Adds tenants like `tenant` until they have `monitors` in all, and returns how many that took."""
    started = time.monotonic()
    sizes = [min(tenant.monitors, monitors - first) for first in range(0, monitors, tenant.monitors)]

    def add(owner: int, abandoned: Event) -> None:
        client = server.client()
        for number in range(owner, len(sizes), OWNERS):
            if abandoned.is_set():
                return
            if client.token:
                client.organization = client.call("POST", "/organizations", {"name": f"tenant-{number}"})["slug"]
            else:
                client.register(f"tenant-{number}")
            replace(tenant, monitors=sizes[number]).fill(client, abandoned)

    in_parallel(OWNERS, add)
    say(f"Added {monitors:,} monitors in {len(sizes):,} tenants in {time.monotonic() - started:.0f} s")
    return len(sizes)


@contextmanager
def filling(server: Server) -> Iterator[None]:
    """Runs a new server with its data in memory, which spares the set-up its syncs. Then stops it, and moves the data to disk."""
    home = server.folder
    has_room = MEMORY.is_dir() and shutil.disk_usage(MEMORY).free > 2 << 30
    if not has_room:
        say(f"{MEMORY} has less than 2 GiB free, so the set-up runs on disk and takes longer.")
    with scratch(MEMORY if has_room else None) as server.folder:
        with server.running():
            yield
        shutil.copytree(server.folder, home, dirs_exist_ok=True)
    server.folder = home
    for file in filter(Path.is_file, home.iterdir()):
        with file.open("rb") as copied:
            os.fsync(copied.fileno())
