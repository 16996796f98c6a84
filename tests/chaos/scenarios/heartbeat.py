"""The pings by which something outside notices that Belfry cannot do its job."""

import asyncio
from time import monotonic

from rig.peers import Peers
from rig.postgres import Postgres
from rig.proxy import Proxy
from rig.waiting import eventually
from rig.world import HOST, World

# For a ping that was decided on before the fault.
GRACE = 5
SILENCE = 6


async def heartbeat(world: World) -> None:
    """The outside heartbeat is pinged while all is well, and not while the database is away."""
    proxy, peers = await Proxy.create(world, await Postgres.create(world)), Peers(world)
    watcher = peers.target("heartbeat", HOST)
    node = await peers.node(proxy.url, BELFRY_HEARTBEAT_URL=watcher.url, BELFRY_HEARTBEAT_SECONDS="1")
    await node.start()

    async def pinged(when: str) -> None:
        since = monotonic()
        await eventually(f"three pings {when}", lambda: len(watcher.checks_since(since)) >= 3)

    async def is_unready() -> bool:
        return (await node.visit("/ready")).status == 503

    await pinged("at first")
    for name, cut in (("reset", proxy.reset), ("black-holed", proxy.black_hole)):
        cut()
        await eventually(f"the node to miss its {name} database", is_unready)
        silent_from = monotonic() + GRACE
        await asyncio.sleep(GRACE + SILENCE)
        pings = len(watcher.checks_since(silent_from))
        world.expect(not pings, f"{pings} pings came while the database was {name}")
        proxy.restore()
        await pinged(f"once the {name} database is back")
