"""A reader of `/events` that can resume on any node."""

import asyncio

from .client import BROKEN, Api, head, read_chunks, read_head
from .waiting import eventually
from .world import HOST, World


async def last_event(api: Api) -> int:
    return int((await api.get("/dashboard"))["last_event_id"])


class Stream:
    def __init__(self, world: World, after: int | None = None):
        self.world = world
        self.position = after
        # The number and the kind of each event, over all connections.
        self.events: list[tuple[int, str]] = []
        self.is_ready = False

    async def read(self, api: Api) -> None:
        """Follows one connection to its end."""
        resume = {} if self.position is None else {"last-event-id": self.position}
        try:
            reader, writer = await asyncio.open_connection(HOST, api.port)
        except OSError:
            return
        try:
            writer.write(head("GET", "/api/v1/events", api.headers | resume))
            if (await read_head(reader))[0][1] != "200":
                return
            pending = b""
            async for chunk in read_chunks(reader):
                *blocks, pending = (pending + chunk).split(b"\n\n")
                for block in blocks:
                    self.take(dict(line.partition(":")[::2] for line in block.decode().split("\n")))
        except BROKEN:
            pass
        finally:
            self.is_ready = False
            writer.close()

    def take(self, fields: dict[str, str]) -> None:
        if "event" not in fields:
            return
        self.position, kind = int(fields["id"]), fields["event"].strip()
        if kind == "ready":
            self.is_ready = True
        else:
            self.events.append((self.position, kind))

    async def open(self, api: Api) -> asyncio.Task:
        """Returns once the replay is over. The task ends with the connection."""
        reading = self.world.background(self.read(api))
        await eventually("a stream to be ready", lambda: self.is_ready, every=0.02)
        return reading

    async def follow(self, choose) -> None:
        """Reconnects for ever, each time to the `Api` that `choose` gives."""
        while True:
            await self.read(choose())
            await asyncio.sleep(0.2)

    async def catch_up(self, api: Api) -> int:
        """Waits for all that has happened so far, and returns the last event's number."""
        last = await last_event(api)
        await eventually(f"the stream to reach event {last}", lambda: (self.position or 0) >= last)
        return last
