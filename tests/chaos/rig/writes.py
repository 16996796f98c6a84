"""API writes, with a ledger of what the answers allow the database to hold afterwards."""

import asyncio
from collections import Counter

import judge

from .client import REFUSED, UNANSWERED, Api, Reply
from .world import World

# Longer than any freeze, so that what a woken node accepts is held against it too.
PATIENCE = 40
TEMPLATES = "/incident-templates"


class Writes:
    def __init__(self, world: World, choose):
        """`choose` gives the `Api` for each request."""
        self.world, self.choose, self.random = world, choose, world.random("writes")
        self.allowed: dict[str, set[str | None]] = {}
        self.answers: Counter[int] = Counter()
        # How many requests are waiting for an answer, by port.
        self.waiting: Counter[int] = Counter()
        self.begun = 0
        self.is_over = False

    @property
    def accepted(self) -> int:
        return sum(count for status, count in self.answers.items() if 200 <= status < 300)

    async def send(self, method: str, path: str, body=None) -> Reply:
        api = self.choose()
        self.waiting[api.port] += 1
        reply = await api.attempt(method, path, body, PATIENCE)
        self.waiting[api.port] -= 1
        self.answers[reply.status] += 1
        self.world.expect(reply.is_ok or reply.status in (503, REFUSED, UNANSWERED), str(reply))
        return reply

    async def create(self, collection: str, **fields) -> str | None:
        """Returns the id, if it was accepted."""
        reply = await self.send("POST", collection, fields)
        if not reply.is_ok:
            return None
        self.allowed[f"{collection}/{reply.json['id']}"] = {fields["name"]}
        return reply.json["id"]

    async def one(self, size: int = 100) -> None:
        """Creates a template, and may rename or delete it. Only one of those, since a write that had no
        answer can still happen later."""
        self.begun += 1
        name, sequel = f"Template {self.begun}", self.random.choice([None, "PATCH", "DELETE"])
        created = await self.create(TEMPLATES, name=name, body="x" * size)
        if not created or not sequel:
            return
        path, outcome = f"{TEMPLATES}/{created}", f"{name}, renamed" if sequel == "PATCH" else None
        self.allowed[path].add(outcome)
        if (await self.send(sequel, path, outcome and {"name": outcome})).is_ok:
            self.allowed[path] = {outcome}

    def begin(self, every: float = 0.4) -> None:
        self.writing = self.world.background(self.keep_writing(every))

    async def keep_writing(self, every: float) -> None:
        # None waits for another, or a frozen node would soon hold them all up.
        under_way = []
        while not self.is_over:
            under_way.append(asyncio.create_task(self.one()))
            await asyncio.sleep(every)
        await asyncio.gather(*under_way)

    async def finish(self) -> None:
        self.is_over = True
        await self.writing

    async def expect_none_lost(self, api: Api) -> None:
        stored = {}
        for collection in {path.rpartition("/")[0] for path in self.allowed}:
            stored |= {f"{collection}/{item['id']}": item["name"] for item in await api.all(collection)}
        self.world.problems += judge.lost_writes(self.allowed, stored)
        self.world.note(f"{self.accepted} writes accepted, of {self.answers.total()}")
