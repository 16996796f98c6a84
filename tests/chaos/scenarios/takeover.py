"""A node's work moves to the others when it dies or freezes."""

import asyncio

import judge
from rig import tenant
from rig.client import Api
from rig.node import outbox_drained, shared_evenly, start_together
from rig.peers import Peers
from rig.postgres import Postgres
from rig.tenant import Watched
from rig.waiting import PATIENCE, eventually
from rig.world import World

BOUND = 15


async def takeover(world: World) -> None:
    """The shards and the claimed delivery of a dead node move, and so do a frozen one's."""
    database, peers = await Postgres.create(world), Peers(world)
    nodes = [await peers.node(database.url()) for _ in range(3)]
    await start_together(nodes)
    api = await tenant.register(nodes[0])
    await tenant.add_hook(api, peers)
    healthy = await tenant.watch_many(api, peers, 16)
    random, timings = world.random("moments"), {}

    for number, fault in enumerate(["dead", "frozen"] * (4 if world.is_long else 1)):
        await shared_evenly(nodes)
        # Anywhere between two renewals of the leases.
        await asyncio.sleep(random.uniform(0, 3))
        for work, took in (await fail_over(world, peers, api, healthy, fault, f"Shop-{number}")).items():
            timings.setdefault(f"Taking over a {fault} node's {work}", []).append(took)

    await shared_evenly(nodes)
    await outbox_drained(nodes[0])
    await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)
    world.problems += judge.needless_repeats(peers.messages, [fault for node in nodes for fault in node.faults], 10)
    for what, samples in timings.items():
        world.timing(what, samples, BOUND)


async def fail_over(world: World, peers: Peers, api: Api, healthy: list[Watched], fault: str, name: str) -> dict:
    """Strikes the node that is sending a page, and returns how long each kind of its work took to move."""
    claim = await catch_sending(peers, api, name)
    victim = world.nodes[claim.node]
    struck_at = await victim.kill() if fault == "dead" else victim.freeze()

    def checked_elsewhere(each: Watched) -> float | None:
        return next((at for at, node in each.target.checks_since(struck_at) if node != victim.number), None)

    await eventually(f"the {fault} node's checks to move", lambda: all(map(checked_elsewhere, healthy)))
    again, *_ = await eventually(f"the {fault} node's delivery to move", lambda: peers.pages(name, judge.FIRST)[1:])
    world.expect(again.id == claim.id, f"the {fault} node's delivery came again under another id")
    await shared_evenly([node for node in world.nodes if node is not victim])
    if fault == "dead":
        await victim.start()
    else:
        victim.wake()
    return {"checks": max(map(checked_elsewhere, healthy)) - struck_at, "delivery": again.at - struck_at}


async def catch_sending(peers: Peers, api: Api, name: str) -> judge.Message:
    """Opens an incident, and returns its webhook, whose first copy is never answered."""

    async def hang(message: judge.Message) -> None:
        if peers.pages(name, judge.FIRST) == [message]:
            await asyncio.sleep(PATIENCE)

    peers.on_message = hang
    await api.post("/incidents", title=f"{name} is down", is_public=False)
    return (await eventually("a node to send the page", lambda: peers.pages(name, judge.FIRST), every=0.01))[0]
