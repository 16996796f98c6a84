"""Three nodes as one service."""

import asyncio
import itertools

import judge
from rig import tenant
from rig.client import Api
from rig.node import Node, shared_evenly, start_together
from rig.peers import Peers
from rig.postgres import Postgres
from rig.stream import Stream, last_event
from rig.waiting import eventually
from rig.world import World
from rig.writes import Writes


async def rolling_restart(world: World) -> None:
    """Three nodes start together, serve each other's callers, and restart one by one."""
    database, peers = await Postgres.create(world), Peers(world)
    nodes = [await peers.node(database.url()) for _ in range(3)]
    await start_together(nodes)
    await shared_evenly(nodes)
    api = await tenant.register(nodes[0])
    healthy = await tenant.watch_many(api, peers, 6)
    await serve_anything(world, api, nodes)
    await resume_anywhere(world, api, nodes)

    # As a load balancer would, this sends nothing new to a node that is restarting.
    serving, choices = list(nodes), world.random("nodes")
    writes = Writes(world, lambda: api.on(choices.choice(serving)))
    first_event = await last_event(api)
    stream = Stream(world, first_event)
    world.background(stream.follow(writes.choose))
    writes.begin(every=0.2)
    for node in nodes:
        serving.remove(node)
        await stop_under_a_request(world, api.on(node), node, peers, writes)
        await shared_evenly(serving)
        await node.start()
        serving.append(node)
        await shared_evenly(serving)
    await writes.finish()

    world.expect(writes.accepted == writes.answers.total(), f"not every write was accepted: {writes.answers}")
    await writes.expect_none_lost(api)
    world.problems += judge.broken_stream(stream.events, first_event, await stream.catch_up(api))
    await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)


async def serve_anything(world: World, api: Api, nodes: list[Node]) -> None:
    for here, there in itertools.permutations(nodes, 2):
        refresh_token = (await tenant.sign_in(here))["refresh_token"]
        token = (await Api(there.port).post("/auth/refresh", refresh_token=refresh_token))["access_token"]
        title = f"From {here.name} to {there.name}"
        incident = await Api(here.port, token).post("/incidents", title=title)
        world.expect((await api.on(there).get(f"/incidents/{incident['id']}"))["title"] == title, f"{title}: unread")
        page = await there.visit(f"{tenant.HOME}/incident/{incident['id']}")
        world.expect(title in page.text, f"{title}: {page}")


async def resume_anywhere(world: World, api: Api, nodes: list[Node]) -> None:
    first_event = await last_event(api)
    stream = Stream(world, first_event)
    for here, there in itertools.permutations(nodes, 2):
        await api.on(there).post("/incident-templates", name="Replayed")
        reading = await stream.open(api.on(here))
        await api.on(there).post("/incident-templates", name="Live")
        last = await stream.catch_up(api)
        reading.cancel()
        await asyncio.wait([reading])
    world.problems += judge.broken_stream(stream.events, first_event, last)


async def stop_under_a_request(world: World, api: Api, node: Node, peers: Peers, writes: Writes) -> None:
    """A request that the node has begun on is still answered."""
    await eventually(f"the writes that were sent to {node.name}", lambda: not writes.waiting[node.port])
    target = peers.target(f"Slow-{node.number}")
    target.delay = 2
    trial = asyncio.create_task(api.attempt("POST", "/monitors/try", {"url": target.url}))
    await eventually("a trial to begin", lambda: target.checks)
    await node.stop()
    world.expect((await trial).is_ok, f"while {node.name} stopped, {await trial}")
