"""Measures a server binary: CPU and memory under many monitors, then public page requests a second.

All traffic goes to the server and the target that this script starts on loopback.
"""

import argparse
import asyncio
import http.client
import json
import os
import re
import socket
import sqlite3
import subprocess
import tempfile
import threading
import time
from contextlib import closing
from pathlib import Path
from typing import Any

INTERVAL = 30
MONITORS_PER_SERVICE = 10
SERVICES_PER_PAGE = 20


class Target(asyncio.Protocol):
    """Answers 200 and hangs up."""

    def connection_made(self, transport: Any) -> None:
        self.transport = transport

    def data_received(self, data: bytes) -> None:
        self.transport.write(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\nConnection: close\r\n\r\nok")
        self.transport.close()


def start_target() -> int:
    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(loop.create_server(Target, "127.0.0.1", 0, backlog=4096))
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return server.sockets[0].getsockname()[1]


class Server:
    def __init__(self, binary: str, folder: Path, more: dict[str, str] | None = None) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.folder = folder
        self.token = ""
        self.binary = os.path.abspath(binary)
        self.settings = (more or {}) | {
            "BELFRY_LISTEN": f"127.0.0.1:{self.port}",
            "BELFRY_DATA_DIR": str(folder),
            "BELFRY_RATE_LIMITS": "off",
            "BELFRY_LOG": "error",
        }
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen([self.binary, "serve"], env=self.settings, cwd=self.folder)

    def register(self, email: str) -> None:
        account = {"email": email, "password": "only a benchmark", "org_name": "Bench"}
        self.token = self.call("POST", "/auth/register", account)["access_token"]

    def wait_until_ready(self) -> None:
        for _ in range(3000):
            try:
                self.call("GET", "/server")
                return
            except ConnectionError:
                time.sleep(0.01)
        raise SystemExit("The server did not start.")

    def call(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)) as connection:
            headers = {"Authorization": f"Bearer {self.token}"}
            connection.request(method, f"/api/v1{path}", body and json.dumps(body), headers)
            reply = connection.getresponse()
            if reply.status >= 300:
                raise SystemExit(f"{method} {path}: {reply.read().decode()}")
            return json.load(reply)

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6

    def stored_checks(self) -> tuple[int, int]:
        """Passes and failures, as the database has counted them."""
        with closing(sqlite3.connect(f"file:{self.folder}/belfry.db?mode=ro", uri=True)) as database:
            return database.execute("SELECT sum(passes), sum(failures) FROM monitor_states").fetchone()


def populate(server: Server, monitors: int) -> str:
    """Returns the URL of one full page."""
    server.register("bench@example.com")
    target, pages = start_target(), []
    for n in range(monitors):
        if n % (MONITORS_PER_SERVICE * SERVICES_PER_PAGE) == 0:
            pages.append(server.call("POST", "/pages", {"title": f"Page {len(pages)}"}))
        if n % MONITORS_PER_SERVICE == 0:
            service = server.call("POST", "/services", {"name": f"Service {n}", "status_page_id": pages[-1]["id"]})
        url = f"http://127.0.0.1:{target}/{n}"
        server.call("POST", "/monitors", {"service_id": service["id"], "url": url, "interval_seconds": INTERVAL})
    return pages[0]["url"]


def measure_checks(server: Server, monitors: int, seconds: int) -> None:
    # Past every monitor's first check, which is a change of state and so costs more.
    time.sleep(INTERVAL + 5)
    cpu, (passes, _), started = server.cpu_seconds(), server.stored_checks(), time.monotonic()
    time.sleep(seconds)
    cpu, elapsed = server.cpu_seconds() - cpu, time.monotonic() - started
    passes_now, failures = server.stored_checks()
    stored = passes_now - passes
    print(f"Checks stored        {stored} of {monitors * elapsed / INTERVAL:.0f} due, {failures} failed")
    print(f"CPU per stored check {cpu / stored * 1000:.3f} ms")
    print(f"CPU                  {cpu / elapsed:.3f} cores")
    print(f"Memory               {server.megabytes():.0f} MB, peak {server.megabytes('VmHWM'):.0f} MB")


def measure_page(server: Server, url: str) -> None:
    cpu = server.cpu_seconds()
    command = ["wrk", "-t1", "-c64", "-d10s", "-H", "Accept-Encoding: gzip, br", url]
    report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    cpu = server.cpu_seconds() - cpu
    totals = re.search(r"(\d+) requests in ([\d.]+)s", report)
    if not totals or "Non-2xx" in report or "Socket errors" in report:
        raise SystemExit(f"Page requests failed:\n{report}")
    requests = int(totals[1])
    print(f"Page requests        {requests / float(totals[2]):.0f} a second, {requests / cpu:.0f} per second of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("binary", help=argparse.SUPPRESS)
    parser.add_argument("--monitors", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=60, help="how long checks are measured")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="belfry-bench-") as folder:
        server = Server(arguments.binary, Path(folder))
        try:
            server.wait_until_ready()
            print(f"Idle memory          {server.megabytes():.0f} MB")
            print(f"Monitors             {arguments.monitors} at {INTERVAL} s, on SQLite", flush=True)
            page = populate(server, arguments.monitors)
            measure_checks(server, arguments.monitors, arguments.seconds)
            measure_page(server, page)
        finally:
            server.process.terminate()
            server.process.wait()


if __name__ == "__main__":
    main()
