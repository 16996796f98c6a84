"""A node is frozen at the worst moments. It must hold nobody up, and do nothing on an old lease when it wakes."""

import asyncio
from itertools import pairwise
from time import monotonic

import judge
from rig import tenant
from rig.client import Api
from rig.node import Node, outbox_drained, shared_evenly
from rig.peers import Peers, Target
from rig.postgres import Postgres
from rig.proxy import CLAIM, LEASES, Proxy
from rig.waiting import eventually, moment_of
from rig.world import World

BOUND = 15
# How long a woken node is given to misbehave.
WATCH = 5


async def pair(world: World) -> tuple[Peers, Proxy, Node, Node, Api]:
    """The victim is behind a proxy and runs alone, so that all work is its own. The other is not yet started."""
    database, peers = await Postgres.create(world), Peers(world)
    proxy = await Proxy.create(world, database)
    victim, other = await peers.node(proxy.url), await peers.node(database.url())
    await victim.start()
    return peers, proxy, victim, other, await tenant.register(victim)


async def frozen_sender(world: World) -> None:
    """A node frozen between claiming a delivery and sending it does not send it on waking."""
    peers, proxy, victim, other, api = await pair(world)
    await tenant.add_hook(api, peers)
    wire = proxy.at_commit_of(CLAIM, victim.freeze, is_read=True)
    wire.passage.set()
    world.background(api.attempt("POST", "/incidents", {"title": "Shop is down"}))
    await wire.tripped("the victim to claim the delivery")
    await other.start()
    await peers.paged("Shop", judge.FIRST)
    await outbox_drained(other)

    victim.wake()
    await shared_evenly([victim, other])
    await asyncio.sleep(WATCH)
    senders = [page.node for page in peers.pages("Shop", judge.FIRST)]
    world.expect(senders == [other.number], f"the page came from nodes {senders}: the woken node sent on its old claim")


async def freeze_in_checks(peers: Peers, victim: Node, count: int, status: int) -> float:
    """Freezes it while it waits for `count` targets, which then answer. Returns when the first check came."""
    held, is_frozen = {}, asyncio.Event()

    async def hold(node: int, target: Target) -> int | None:
        if node != victim.number or is_frozen.is_set():
            return None
        held.setdefault(target.url, monotonic())
        await is_frozen.wait()
        return status

    peers.on_check = hold
    await eventually("the victim to be checking every target", lambda: len(held) == count)
    victim.freeze()
    is_frozen.set()
    return min(held.values())


async def frozen_past_timeout(world: World) -> None:
    """A freeze that ends around the deadlines of checks is no outage of their targets."""
    peers, timeout = Peers(world), 15
    node = await (await peers.node()).start()
    api = await tenant.register(node)
    healthy = await tenant.watch_many(api, peers, 12, timeout_seconds=timeout)
    # The checks begin within a second of each other, so it wakes just before some deadlines and just after others.
    for overrun in (0.5, 1.5) if world.is_long else (0.5,):
        first_began = await freeze_in_checks(peers, node, len(healthy), 200)
        await asyncio.sleep(first_began + timeout + overrun - monotonic())
        node.wake()
        await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)


async def frozen_checker(world: World) -> None:
    """A node frozen in the middle of checks stores none on waking, and starts none without a lease."""
    peers, proxy, victim, other, api = await pair(world)
    healthy = await tenant.watch_many(api, peers, 12, timeout_seconds=60)
    api = api.on(other)

    async def freeze_and_replace(status: int) -> None:
        await freeze_in_checks(peers, victim, len(healthy), status)
        await other.start()
        await shared_evenly([other])
        await tenant.checked_afresh(api, healthy)

    # The failures are in its sockets when it wakes, and other nodes have seen every target pass since.
    await freeze_and_replace(500)
    victim.wake()
    await shared_evenly([victim, other])
    await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)

    await other.stop()
    await shared_evenly([victim])
    await freeze_and_replace(200)
    # Cut off, it cannot come by a new lease, so any check is on the old one.
    proxy.black_hole()
    woken_at = victim.wake()
    await victim.answers("/health")
    await asyncio.sleep(WATCH)
    strays = sum(node == victim.number for each in healthy for _, node in each.target.checks_since(woken_at))
    world.expect(not strays, f"the woken node made {strays} checks on its old lease")


async def frozen_with_locks(world: World) -> None:
    """A node frozen with a tenant's lock, or the lock on the leases, holds up no other for long."""
    peers, proxy, victim, other, api = await pair(world)
    await other.start()
    api = api.on(other)
    healthy = await tenant.watch_many(api, peers, 8)
    writing, checking = [], []
    for number in range(3 if world.is_long else 1):
        await shared_evenly([victim, other])
        writing.append(await with_a_tenants_lock(world, proxy, victim, api, f"Held {number}"))

        await shared_evenly([victim, other])
        wire = proxy.at_commit_of(LEASES, victim.freeze)
        frozen_at = await wire.tripped("the victim to renew its leases")
        await shared_evenly([other])
        await tenant.checked_afresh(api, healthy)
        checking.append(max(longest_gap(each.target, frozen_at) for each in healthy))
        victim.wake()
        wire.passage.set()

    await shared_evenly([victim, other])
    await tenant.checked_afresh(api, healthy)
    await tenant.expect_no_false_outage(world, api, healthy)
    world.timing("Writing to a tenant whose lock a frozen node holds", writing, BOUND)
    world.timing("Going unchecked while a frozen node holds the leases' lock", checking, BOUND)


def longest_gap(target: Target, since: float) -> float:
    times = [since, *(at for at, _ in target.checks_since(since))]
    return max(later - earlier for earlier, later in pairwise(times))


async def with_a_tenants_lock(world: World, proxy: Proxy, victim: Node, api: Api, name: str) -> float:
    """Returns how long another node's write to the tenant was held up."""
    wire = proxy.at_commit_of(name.encode(), victim.freeze)
    held = asyncio.create_task(api.on(victim).attempt("POST", "/incident-templates", {"name": name}))
    frozen_at = await wire.tripped("the victim to be about to commit")

    async def is_accepted() -> bool:
        reply = await api.attempt("POST", "/incident-templates", {"name": "Meanwhile"})
        world.expect(reply.status in (201, 503), f"behind a frozen node's lock, {reply}")
        return reply.is_ok

    accepted_at = await moment_of("a write to get past the frozen node's lock", is_accepted)
    victim.wake()
    wire.passage.set()
    reply = await held
    is_stored = name in [template["name"] for template in await api.all("/incident-templates")]
    world.expect(reply.status == (201 if is_stored else 503), f"the woken node's write, stored: {is_stored}, {reply}")
    return accepted_at - frozen_at
