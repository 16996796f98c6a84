"""The server that is measured, and a client of its API."""

from __future__ import annotations

import http.client
import json
import secrets
import select
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from harness import Failure, Process, free_ports, wait_for


class Client:
    """One kept-alive connection, for one thread."""

    def __init__(self, port: int, token: str = "", organization: str = "") -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self.token, self.organization = token, organization
        self.asked = ""

    @property
    def headers(self) -> dict[str, str]:
        known = {"Authorization": self.token and f"Bearer {self.token}", "X-Organization": self.organization}
        return {name: value for name, value in known.items() if value}

    def send(self, method: str, path: str, body: object = None, headers: Mapping[str, str] | None = None) -> None:
        """Sends a request without waiting for its reply. A body of bytes goes as it is, and any other as JSON."""
        if self.connection.sock:
            # An idle connection has something to read only when the other side has closed it.
            idle = select.poll()
            idle.register(self.connection.sock, select.POLLIN)
            if idle.poll(0):
                self.connection.close()
        self.asked = f"{method} {path}"
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        self.connection.request(method, path, content, self.headers | dict(headers or {}))

    def receive(self) -> tuple[dict[str, str], bytes]:
        reply = self.connection.getresponse()
        body = reply.read()
        if reply.status >= 300:
            raise Failure(f"{self.asked} answered {reply.status}: {body[:500].decode(errors='replace')}")
        return {name.lower(): value for name, value in reply.getheaders()}, body

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> tuple[dict[str, str], bytes]:
        self.send("GET", path, headers=headers)
        return self.receive()

    def call(self, method: str, path: str, body: object = None) -> Any:
        self.send(method, f"/api/v1{path}", body)
        return json.loads(self.receive()[1])

    def register(self, name: str) -> Client:
        """Acts from now on as the owner of a new organization."""
        self.token = self.organization = ""
        account = {"email": f"{name}@example.com", "password": secrets.token_hex(16), "org_name": name}
        signed_in = self.call("POST", "/auth/register", account)
        self.token, self.organization = signed_in["access_token"], signed_in["organization"]["slug"]
        return self

    def apply(self, sections: Mapping[str, object]) -> None:
        """Applies a `belfry.yaml`, of which JSON is a form."""
        self.call("POST", "/config/apply", {"text": json.dumps({"version": 1, **sections})})

    def monitor_counts(self) -> dict[str, int]:
        counts: dict[str, int] = self.call("GET", "/dashboard")["monitor_counts"]
        return counts


class Server:
    """Keeps its port and its data from one start to the next."""

    process: Process

    def __init__(self, binary: Path, folder: Path, settings: Mapping[str, str] | None = None) -> None:
        self.binary, self.folder, self.settings = binary, folder, dict(settings or {})
        self.port, self.metrics_token = free_ports(1)[0], secrets.token_hex(16)
        self.url = f"http://127.0.0.1:{self.port}"
        self.seconds_to_ready = 0.0

    @property
    def environment(self) -> dict[str, str]:
        return {
            "BELFRY_LISTEN": f"127.0.0.1:{self.port}",
            "BELFRY_DATA_DIR": str(self.folder),
            "BELFRY_METRICS_TOKEN": self.metrics_token,
            "BELFRY_OPEN_SIGNUP": "true",
            "BELFRY_RATE_LIMITS": "off",
            "BELFRY_LOG": "error",
        } | self.settings

    @contextmanager
    def running(self, core: int | None = None) -> Iterator[Server]:
        started = time.monotonic()
        with Process([self.binary, "serve"], self.environment, self.folder, core) as self.process:
            self.process.wait_for_port(self.port)
            wait_for("/ready", self.is_ready, 60, pause=0.002)
            self.seconds_to_ready = time.monotonic() - started
            yield self

    def is_ready(self) -> bool:
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET", "/ready")
            return connection.getresponse().status == 200

    def client(self) -> Client:
        return Client(self.port)

    def query(self, sql: str, values: Sequence[object] = ()) -> list[Any]:
        """Reads the SQLite file, which shows what is committed rather than what the server says."""
        with closing(sqlite3.connect(f"{(self.folder / 'belfry.db').as_uri()}?mode=ro", uri=True, timeout=30)) as database:
            return database.execute(sql, values).fetchall()
