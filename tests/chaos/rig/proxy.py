"""The network between one node and PostgreSQL, which can fail, and can stop a transaction at its commit."""

import asyncio
import socket
import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from .postgres import Postgres
from .waiting import eventually
from .world import HOST, World

# Each marks one kind of transaction: it reads a delivery in order to claim it, or names the leases' lock.
CLAIM, LEASES = b'"kind":"channel"', b"\x00\x00\x00\x06leases"


@dataclass(eq=False)
class Link:
    ends: list[asyncio.StreamWriter]
    is_listening: bool = False
    # Nothing passes any more, not even that one end has closed.
    is_dead: bool = False
    # What the side that a tripwire watches has said since the last BEGIN.
    transaction: bytearray = field(default_factory=bytearray)

    def reset(self) -> None:
        for end in self.ends:
            with suppress(OSError):
                linger = struct.pack("ii", 1, 0)
                end.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
            end.transport.abort()


@dataclass
class Tripwire:
    marker: bytes
    is_from_node: bool
    action: Callable[[], float]
    # What `action` returned.
    tripped_at: float | None = None
    # The COMMIT waits for this.
    passage: asyncio.Event = field(default_factory=asyncio.Event)

    async def tripped(self, what: str) -> float:
        return await eventually(what, lambda: self.tripped_at, every=0.01)


class Proxy:
    def __init__(self, world: World, database: Postgres):
        self.database, self.port = database, world.port()
        self.url = database.url(self.port)
        self.links: set[Link] = set()
        self.fault: str | None = None
        self.tripwire: Tripwire | None = None

    @classmethod
    async def create(cls, world: World, database: Postgres) -> "Proxy":
        self = cls(world, database)
        self.server = await asyncio.start_server(self.serve, HOST, self.port)
        return self

    def reset(self) -> None:
        """Resets every connection, and each new one."""
        self.fault = "reset"
        for link in self.links:
            link.reset()

    def black_hole(self) -> None:
        """Drops everything. These connections stay dead after `restore`, as when a firewall forgets them."""
        self.fault = "black hole"
        for link in self.links:
            link.is_dead = True

    def restore(self) -> None:
        self.fault = None

    def listeners(self) -> list[Link]:
        return [link for link in self.links if link.is_listening and not link.is_dead]

    def at_commit_of(self, marker: bytes, action: Callable[[], float], is_read=False) -> Tripwire:
        """Calls `action` when the next transaction that sends `marker`, or reads it, is about to commit."""
        self.tripwire = Tripwire(marker, not is_read, action)
        return self.tripwire

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        link = Link([writer], is_dead=self.fault == "black hole")
        if self.fault == "reset":
            return link.reset()
        self.links.add(link)
        if link.is_dead:
            return await self.relay(link, reader, None)
        try:
            answers, database = await asyncio.open_connection(HOST, self.database.port)
            link.ends.append(database)
            await asyncio.gather(self.relay(link, reader, database), self.relay(link, answers, writer))
        except OSError:
            link.reset()
        finally:
            if not link.is_dead:
                self.links.discard(link)

    async def relay(self, link: Link, source: asyncio.StreamReader, sink: asyncio.StreamWriter | None) -> None:
        with suppress(OSError):
            while data := await source.read(1 << 16):
                if not link.is_dead:
                    await self.inspect(link, data, is_from_node=sink is not link.ends[0])
                    sink.write(data)
                    await sink.drain()
        if not link.is_dead:
            sink.close()

    async def inspect(self, link: Link, data: bytes, is_from_node: bool) -> None:
        link.is_listening |= is_from_node and b"LISTEN " in data
        wire = self.tripwire
        if not wire or is_from_node and b"BEGIN" in data:
            link.transaction.clear()
        if not wire:
            return
        if is_from_node == wire.is_from_node:
            link.transaction += data
        if is_from_node and b"COMMIT" in data and wire.marker in link.transaction:
            self.tripwire, wire.tripped_at = None, wire.action()
            await wire.passage.wait()
