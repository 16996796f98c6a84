"""What changes on one node shows on another, also when the signal for it is lost."""

import asyncio
from time import monotonic

from rig import tenant
from rig.client import Api
from rig.node import Node, start_together
from rig.peers import Peers
from rig.postgres import Postgres
from rig.proxy import Proxy
from rig.stream import Stream
from rig.waiting import eventually, moment_of, require
from rig.world import World

# What becomes of the LISTEN connection, how soon the other node must follow, and the rounds of the long form.
# A connection that falls silent can be noticed only by a timeout, so it gets as long as a dead node does.
NETWORKS = [("sound", 1, 20), ("reset", 1, 10), ("silent", 15, 3)]


async def following(world: World) -> None:
    """Page changes and revocations follow on another node, also across a cut LISTEN connection."""
    database, peers = await Postgres.create(world), Peers(world)
    proxy = await Proxy.create(world, database)
    here, there = await peers.node(database.url()), await peers.node(proxy.url)
    await start_together([here, there])
    owner, callers = await tenant.register(here), {}
    for name, change in CHANGES.items():
        # An organization each, so that no change can carry another's news.
        organization = await owner.post("/organizations", name=change.__name__)
        callers[name] = Api(here.port, owner.token, organization["slug"])

    for network, bound, rounds in NETWORKS:
        lags = [await one_round(world, proxy, network, callers, there) for _ in range(rounds if world.is_long else 1)]
        for name, samples in zip(CHANGES, zip(*lags)):
            world.timing(f"Following {name} over a {network} connection", list(samples), bound)


async def one_round(world: World, proxy: Proxy, network: str, callers: dict[str, Api], there: Node) -> list[float]:
    """Makes every change, and returns how long each took to follow."""
    steps = {name: change(world, callers[name], there) for name, change in CHANGES.items()}
    looks = {name: await anext(step) for name, step in steps.items()}
    for name, look in looks.items():
        require(not await look(), f"{name} shows before it is made")
    listeners = await eventually("the other node to listen", proxy.listeners)
    for link in listeners:
        link.is_dead = network != "sound"

    async def follow(name: str) -> float:
        await anext(steps[name], None)
        made_at = monotonic()
        del steps[name]
        if network == "reset" and not steps:
            # Only now, so that every signal is lost for certain.
            for link in listeners:
                link.reset()
        return await moment_of(f"{name} to follow over a {network} connection", looks[name], every=0.02) - made_at

    return await asyncio.gather(*map(follow, CHANGES))


# Each of these prepares, yields a look that says whether the other node has followed, and then makes its change.


async def page_change(_: World, api: Api, there: Node):
    page, title = (await api.all("/pages"))[0], f"Title {monotonic()}"

    async def look() -> bool:
        return title in (await there.visit(f"/p/{api.organization}")).text

    yield look
    await api.patch(f"/pages/{page['id']}", title=title)


async def private_page(_: World, api: Api, there: Node):
    page, path = (await api.all("/pages"))[0], f"/p/{api.organization}"
    await api.patch(f"/pages/{page['id']}", is_public=True)
    await there.answers(path)

    async def look() -> bool:
        return (await there.visit(path)).status == 404

    yield look
    await api.patch(f"/pages/{page['id']}", is_public=False)


async def sign_out(world: World, api: Api, there: Node):
    tokens = await tenant.sign_in(there)
    yield await shut_out(world, Api(there.port, tokens["access_token"], api.organization))
    await Api(api.port).post("/auth/logout", refresh_token=tokens["refresh_token"])


async def revoked_key(world: World, api: Api, there: Node):
    key = await api.post("/api-keys", name="Script")
    yield await shut_out(world, Api(there.port, key["key"]))
    await api.call("DELETE", f"/api-keys/{key['id']}")


async def shut_out(world: World, caller: Api):
    """A look for whether the caller's stream has ended and its requests are refused."""
    reading = await Stream(world).open(caller)

    async def look() -> bool:
        return reading.done() and (await caller.attempt("GET", "/services")).status == 401

    return look


CHANGES = {
    "a page change": page_change,
    "a page made private": private_page,
    "a sign-out": sign_out,
    "a revoked key": revoked_key,
}
