"""SIGKILL and SIGSTOP at seeded moments, during outages and writes."""

import asyncio
import math
from contextlib import suppress
from dataclasses import dataclass
from random import Random

import judge
from rig import tenant
from rig.client import Api
from rig.node import Node, start_together
from rig.outages import Outages
from rig.peers import Peers
from rig.postgres import Postgres
from rig.stream import Stream, last_event
from rig.waiting import eventually
from rig.world import World
from rig.writes import Writes

# An escalation and a digest each take a minute, so none is begun with less than this to go.
SLOW_OUTAGE = 75


@dataclass
class Blow:
    # How long the node is left alone first, counted from its launch: some blows hit it while it starts.
    pause: float
    # For a freeze, how long it lasts.
    length: float | None = None
    # It falls as soon as the node is seen sending a message, before that is answered.
    is_aimed: bool = False


def plan(random: Random, kills: int, longest_life: float) -> list[Blow]:
    def pause() -> float:
        return random.uniform(0.05, longest_life)

    blows = [Blow(pause(), is_aimed=number % 3 == 0) for number in range(kills)]
    blows += [Blow(pause(), random.uniform(0.1, 3)) for _ in range(math.ceil(kills / 8))]
    # Longer than the lease on a shard or a delivery, and than a check's timeout.
    blows += [Blow(pause(), random.uniform(16, 20), number % 2 == 0) for number in range(math.ceil(kills / 34))]
    random.shuffle(blows)
    return blows


class Assault:
    def __init__(self, world: World, peers: Peers, outages: Outages):
        self.outages, self.delays = outages, world.random("answers")
        self.sending = [asyncio.Event() for _ in world.nodes]
        self.plans: list[list[Blow]] = []
        peers.on_message = self.answer_slowly

    async def answer_slowly(self, message: judge.Message) -> None:
        self.sending[message.node].set()
        await asyncio.sleep(self.delays.uniform(0.05, 0.3))

    def time_left(self) -> float:
        return max(sum(blow.pause + (blow.length or 0) for blow in blows) for blows in self.plans)

    async def strike(self, node: Node, blows: list[Blow]) -> None:
        while blows:
            blow, sending = blows[0], self.sending[node.number]
            sending.clear()
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for((sending if blow.is_aimed else asyncio.Event()).wait(), blow.pause)
            await eventually("an outage to be under way", self.outages.any_under_way)
            if blow.length is None:
                await node.kill()
                node.launch()
            else:
                node.freeze()
                await asyncio.sleep(blow.length)
                node.wake()
            del blows[0]


async def endure(world: World, peers: Peers, longest_life: float) -> None:
    nodes, choices = world.nodes, world.random("nodes")
    await start_together(nodes)
    api = await tenant.register(nodes[0])
    # A key outlasts an access token, however many kills are asked for.
    api = Api(api.port, (await api.post("/api-keys", name="Chaos", access="read_write"))["key"])
    healthy = await tenant.watch_many(api, peers, 8, timeout_seconds=15)
    for each in healthy:
        # So that most blows fall in the middle of a check.
        each.target.delay = 0.6

    writes = Writes(world, lambda: api.on(choices.choice(nodes)))
    outages = Outages(world, peers, writes)
    await outages.prepare(api)
    first_event = await last_event(api)
    stream, assault = Stream(world, first_event), Assault(world, peers, outages)
    world.background(stream.follow(writes.choose))
    blows = plan(world.random("blows"), math.ceil(world.kills / 2), longest_life)
    assault.plans = [blows[number :: len(nodes)] for number in range(len(nodes))]

    async def quick_outages(random: Random) -> None:
        while assault.time_left() > 0:
            kind = random.choice([outages.confirmed, outages.confirmed, outages.brief, outages.blip])
            await kind(random.uniform(1, 8))

    async def slow_outages(kind) -> None:
        await kind()
        while assault.time_left() > SLOW_OUTAGE:
            await kind()

    writes.begin()
    await asyncio.gather(
        slow_outages(outages.escalating),
        slow_outages(outages.storm),
        *(quick_outages(world.random(f"outages {lane}")) for lane in range(2)),
        *(assault.strike(node, blows) for node, blows in zip(nodes, assault.plans)),
    )
    await writes.finish()
    for node in nodes:
        await node.answers("/ready")

    await outages.expect_all_handled(api)
    await writes.expect_none_lost(api)
    await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)
    world.problems += judge.broken_stream(stream.events, first_event, await stream.catch_up(api))
    faults = [fault for node in nodes for fault in node.faults]
    world.problems += judge.needless_repeats(peers.messages, faults, in_flight=3 if world.is_long else 10)
    summarize(world, faults, [staged.outage for staged in outages.staged], peers.messages)


def summarize(world: World, faults: list[judge.Fault], outages: list[judge.Outage], messages: list) -> None:
    kills = sum(fault.kind == "kill" for fault in faults)
    confirmed = sum(len(outage.incidents) for outage in outages)
    escalated = sum(any(each.is_page_of(outage.name, judge.SECOND) for each in messages) for outage in outages)
    world.note(f"{kills} kills and {len(faults) - kills} freezes, each during an outage")
    world.note(f"{len(outages)} outages and blips, {confirmed} confirmed, {escalated} escalated")
    world.note(f"{len(messages)} messages, {len(judge.repeated(messages))} of them repeats")


async def kills_postgres(world: World) -> None:
    """Three nodes are killed and frozen during outages and writes."""
    database, peers = await Postgres.create(world), Peers(world)
    for _ in range(3):
        await peers.node(database.url())
    await endure(world, peers, longest_life=17)


async def kills_sqlite(world: World) -> None:
    """The only node is killed and frozen during outages and writes."""
    peers = Peers(world)
    await peers.node()
    await endure(world, peers, longest_life=5.5)
