"""Clients that hold a connection and get nowhere with it."""

import asyncio
import socket
from contextlib import suppress
from pathlib import Path
from time import monotonic

from rig import tenant
from rig.client import head
from rig.peers import Peers
from rig.stream import Stream
from rig.waiting import PATIENCE, Failure, eventually
from rig.world import HOST, World

# The server's patience with a request's head, and with a body or a reply that makes no progress.
HEAD, STALL = 15, 30
# For the server's timers and for this scenario's own polling.
MARGIN = 3
ESTABLISHED = "01"


def still_held(server_port: int) -> set[int]:
    """The ports of the clients whose connections the server has not closed. One that never reads cannot tell."""
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    ours = [row for row in rows if row[1].endswith(f":{server_port:04X}") and row[3] == ESTABLISHED]
    return {int(row[2].partition(":")[2], 16) for row in ours}


class Crowd:
    def __init__(self, name: str, bound: float):
        self.name, self.bound = name, bound
        self.sockets: list[socket.socket] = []
        self.closed_at: float | None = None

    async def connect(self, world: World, port: int, count: int, opening: bytes) -> "Crowd":
        for _ in range(count):
            client = world.cleanup.enter_context(socket.socket())
            # Small segments and a small window keep both ends' buffers small, so that a reply soon blocks.
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
            client.setblocking(False)
            await asyncio.get_running_loop().sock_connect(client, (HOST, port))
            client.send(opening)
            self.sockets.append(client)
        self.ports = {client.getsockname()[1] for client in self.sockets}
        self.stalled_at = monotonic()
        world.expect(self.ports & still_held(port), f"clients that {self.name} were closed at once")
        return self

    async def drip(self, seconds: int) -> None:
        for _ in range(seconds):
            await asyncio.sleep(1)
            for client in self.sockets:
                with suppress(OSError):
                    client.send(b" ")


async def slow_clients(world: World) -> None:
    """Hundreds of clients drip, stall or never read. Others are served, and these are closed."""
    node = await (await Peers(world).node()).start()
    api = await tenant.register(node)
    page = (await api.all("/pages"))[0]
    await api.patch(f"/pages/{page['id']}/branding", custom_css="a { color: red }\n" * 5000)
    await node.answers(tenant.HOME)
    for number in range(16):
        await api.post("/incident-templates", name=f"Long {number}", body="x" * 20_000)
    patient = Stream(world)
    reading = await patient.open(api)

    async def crowd(name: str, bound: float, count: int, opening: bytes) -> Crowd:
        return await Crowd(name, bound).connect(world, node.port, count, opening)

    upload = api.headers | {"content-type": "application/json", "content-length": 10_000}
    replay = head("GET", "/api/v1/events", api.headers | {"last-event-id": 0})
    crowds = [
        await crowd("never read a stream", STALL, 30, replay),
        await crowd("never read a page", STALL, 30, head("GET", tenant.HOME, {}) * 8),
        await crowd("say nothing", HEAD, 100, b""),
        await crowd("idle after a request", HEAD, 100, head("GET", "/health", {})),
        heads := await crowd("drip a head", HEAD, 100, b"GET / HTTP/1.1\r\nx-slow: a"),
        bodies := await crowd("drip a body and stall", STALL, 100, head("POST", "/api/v1/services", upload) + b"{"),
    ]
    world.background(heads.drip(PATIENCE * 2))
    await bodies.drip(3)
    bodies.stalled_at = monotonic()
    waits = []

    async def all_are_closed() -> bool:
        asked_at, held = monotonic(), still_held(node.port)
        for each in crowds:
            if not each.closed_at and not each.ports & held:
                each.closed_at = asked_at
        visit, listing = await node.visit(tenant.HOME), await api.attempt("GET", "/services")
        world.expect(visit.is_ok and listing.is_ok, f"beside the slow clients, {visit}, and {listing}")
        waits.append(monotonic() - asked_at)
        return all(each.closed_at for each in crowds)

    with suppress(Failure):
        await eventually("the slow clients to be closed", all_are_closed, every=0.5)
    for each in crowds:
        world.expect(each.closed_at, f"clients that {each.name} were not closed in {PATIENCE} s")
        if each.closed_at:
            world.timing(f"Closing clients that {each.name}", [each.closed_at - each.stalled_at], each.bound + MARGIN)
    world.timing("A page and an API call beside them", waits, 1)

    world.expect(not reading.done(), "a quiet stream that was being read was closed too")
    await api.post("/incident-templates", name="Afterwards")
    await patient.catch_up(api)

    async def only_one_stream_is_left() -> bool:
        return await node.metric("belfry_event_streams") == 1

    await eventually("the closed streams to be forgotten", only_one_stream_is_left)
