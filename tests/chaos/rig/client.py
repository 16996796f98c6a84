"""HTTP on a fresh connection each time, so that it is clear what became of each request."""

import asyncio
import json
from dataclasses import dataclass, field

from .waiting import PATIENCE, require
from .world import HOST

# Stand-ins for a status: the server never had the request, or had it and gave no whole answer.
REFUSED, UNANSWERED = -1, 0
BROKEN = (OSError, EOFError, asyncio.TimeoutError)


@dataclass
class Reply:
    status: int
    request: str
    headers: dict[str, str] = field(default_factory=dict)
    text: str = ""

    @property
    def is_ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def json(self):
        return json.loads(self.text or "null")

    def __str__(self) -> str:
        outcome = {REFUSED: "a refused connection", UNANSWERED: "no answer"}.get(self.status, self.status)
        return f"{self.request} got {outcome} {' '.join(self.text.split())[:200]}".strip()


def head(method: str, path: str, headers: dict) -> bytes:
    lines = [f"{method} {path} HTTP/1.1", f"host: {HOST}", *(f"{name}: {text}" for name, text in headers.items())]
    return "\r\n".join([*lines, "", ""]).encode()


async def read_head(reader: asyncio.StreamReader) -> tuple[list[str], dict[str, str]]:
    """The words of the first line, and the headers."""
    first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
    fields = (line.partition(":") for line in lines)
    return first.split(), {name.lower(): value.strip() for name, _, value in fields}


async def read_chunks(reader: asyncio.StreamReader):
    while size := int(await reader.readuntil(b"\r\n"), 16):
        yield (await reader.readexactly(size + 2))[:-2]


async def read_body(reader: asyncio.StreamReader, headers: dict[str, str]) -> bytes:
    if headers.get("transfer-encoding") == "chunked":
        return b"".join([chunk async for chunk in read_chunks(reader)])
    return await reader.readexactly(int(headers.get("content-length", 0)))


async def request(port: int, method: str, path: str, body=None, headers=None, patience=PATIENCE) -> Reply:
    """`body` is sent as it is if it is bytes, and otherwise as JSON."""
    content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body).encode()
    usual = {"connection": "close", "content-type": "application/json", "content-length": len(content)}
    label = f"{method} {path}"

    async def exchange() -> Reply:
        reader, writer = await asyncio.open_connection(HOST, port)
        try:
            writer.write(head(method, path, usual | (headers or {})) + content)
            words, fields = await read_head(reader)
            return Reply(int(words[1]), label, fields, (await read_body(reader, fields)).decode())
        finally:
            writer.close()

    try:
        return await asyncio.wait_for(exchange(), patience)
    except ConnectionRefusedError:
        return Reply(REFUSED, label)
    except BROKEN:
        return Reply(UNANSWERED, label)


@dataclass(frozen=True)
class Api:
    """One caller's use of one node."""

    port: int
    token: str | None = None
    organization: str | None = None

    def on(self, node) -> "Api":
        return Api(node.port, self.token, self.organization)

    @property
    def headers(self) -> dict[str, str]:
        named = {"authorization": self.token and f"Bearer {self.token}", "x-organization": self.organization}
        return {name: value for name, value in named.items() if value}

    async def attempt(self, method: str, path: str, body=None, patience=PATIENCE) -> Reply:
        return await request(self.port, method, f"/api/v1{path}", body, self.headers, patience)

    async def call(self, method: str, path: str, body=None):
        reply = await self.attempt(method, path, body)
        require(reply.is_ok, str(reply))
        return reply.json

    async def get(self, path: str):
        return await self.call("GET", path)

    async def post(self, path: str, **fields):
        return await self.call("POST", path, fields)

    async def patch(self, path: str, **fields):
        return await self.call("PATCH", path, fields)

    async def all(self, path: str) -> list[dict]:
        items, cursor = [], ""
        while True:
            page = await self.get(f"{path}{'&' if '?' in path else '?'}limit=500{cursor}")
            items += page["items"]
            if not page["next_cursor"]:
                return items
            cursor = f"&cursor={page['next_cursor']}"
