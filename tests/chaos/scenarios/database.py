"""The public page stays up and stays true without PostgreSQL, and all resumes when that is back."""

import asyncio
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import monotonic
from urllib.parse import urlencode

import judge
from rig import tenant
from rig.client import Api, Reply, request
from rig.node import Node
from rig.peers import Peers
from rig.postgres import Postgres
from rig.proxy import LEASES, Proxy
from rig.tenant import HOME, Watched
from rig.waiting import eventually, moment_of, require
from rig.world import World
from rig.writes import Writes

WARNING = "This page may be out of date."
# On the pages that strangers must not see.
SECRET = "Only for insiders"
PAGE_PASSWORD = "a password for the page"
# Longer than a lease.
ABSENCE = 12


def is_stale(reply: Reply) -> bool:
    return reply.status == 200 and "x-belfry-stale" in reply.headers


def warns(reply: Reply) -> bool:
    # Every page has the same words in a template, for its script to show.
    return WARNING in re.sub(r"<template>.*?</template>", "", reply.text)


@dataclass
class Site:
    world: World
    peers: Peers
    node: Node
    api: Api

    async def build(self) -> None:
        api = self.api
        await tenant.add_hook(api, self.peers)
        self.healthy = await tenant.watch_many(api, self.peers, 4)
        self.incident = (await api.post("/incidents", title="Trouble with payments"))["id"]
        self.pages = {}
        for slug in ("locked", "locked-late", "withdrawn"):
            # An organization each, since hiding one page withdraws the copies of all its organization's.
            await api.post("/organizations", name=slug)
            owner = Api(api.port, api.token, slug)
            await owner.post("/services", name=SECRET)
            self.pages[slug] = partial(owner.patch, f"/pages/{(await owner.all('/pages'))[0]['id']}")
        await self.pages["locked"](password=PAGE_PASSWORD)
        form, headers = urlencode({"password": PAGE_PASSWORD}), {"content-type": "application/x-www-form-urlencoded"}
        unlocked = await request(self.node.port, "POST", "/p/locked/unlock", form.encode(), headers)
        self.cookie = unlocked.headers["set-cookie"].partition(";")[0]
        for slug in self.pages:
            reply = await self.node.visit(f"/p/{slug}", cookie=self.cookie)
            require(SECRET in reply.text, f"before any fault, {reply}")
        self.writes = Writes(self.world, lambda: api)

    async def saved(self, service: str) -> float:
        """Changes the page, and returns how long the server took to write it to the data folder unasked."""
        folder, name = Path(self.node.settings["BELFRY_DATA_DIR"]), (await self.api.get("/settings"))["id"]

        def versions() -> set[int]:
            return {path.stat().st_mtime_ns for path in folder.rglob(name)}

        before = versions()
        await self.api.post("/services", name=service)
        changed_at = monotonic()
        return await moment_of("the page to be saved", lambda: versions() - before) - changed_at

    async def settle_and_hide(self) -> None:
        """Lets the server make its copies, and then hides two pages at the last moment."""
        # Twice, since the first copy may have been begun before the latest changes.
        self.world.timing("Saving a changed page", [await self.saved(name) for name in ("One", "Two")], 5)
        await self.pages["locked-late"](password=PAGE_PASSWORD)
        await self.pages["withdrawn"](is_public=False)

    async def expect_stale(self, when: str, is_restarted=False) -> None:
        node, expect = self.node, self.world.expect

        async def is_marked() -> bool:
            reply = await node.visit(HOME)
            require(reply.status == 200, f"{when}, {reply}")
            return is_stale(reply)

        await eventually(f"the page to be marked as stale {when}", is_marked)
        for path in (HOME, f"{HOME}/incident/{self.incident}"):
            reply = await node.visit(path)
            is_true = warns(reply) and "Trouble with payments" in reply.text
            expect(is_stale(reply) and is_true, f"{when}, no stale copy with its warning: {reply}")
        # Locked pages are not kept on disk, so after a restart they are closed to everybody.
        locked = {401, 503} if is_restarted else {401}
        for slug, statuses in (("locked", locked), ("locked-late", {401, 503}), ("withdrawn", {404, 503})):
            reply = await node.visit(f"/p/{slug}")
            expect(reply.status in statuses and SECRET not in reply.text, f"{when}, {reply}")
        if not is_restarted:
            reply = await node.visit("/p/locked", cookie=self.cookie)
            expect(is_stale(reply) and SECRET in reply.text, f"{when} and with its cookie, {reply}")
        for path, status in (("/health", 200), ("/ready", 503)):
            reply = await node.visit(path)
            expect(reply.status == status, f"{when}, {reply}")
        expect(await node.metric("belfry_database_up") == 0, f"{when}, the metrics say that the database is up")

    async def expect_refusal(self, when: str) -> None:
        reply = await self.api.attempt("POST", "/incident-templates", {"name": "Refused"})
        self.world.expect(reply.status == 503, f"{when}, {reply}")

    async def expect_recovery(self, broken: Watched) -> None:
        """`broken` began to fail while the database was away."""

        async def is_fresh() -> bool:
            reply = await self.node.visit(HOME)
            require(reply.status == 200, f"as the database came back, {reply}")
            return not is_stale(reply) and not warns(reply) and f"{broken.name} is down" in reply.text

        async def takes_writes() -> bool:
            return bool(await self.writes.create("/incident-templates", name="Afterwards"))

        await eventually("the page to show the outage that began meanwhile", is_fresh)
        await self.node.answers("/ready")
        await eventually("a write to be accepted again", takes_writes)
        reply = await self.node.visit("/p/locked", cookie=self.cookie)
        self.world.expect(SECRET in reply.text, f"with the database back and its cookie, {reply}")
        await self.peers.paged(broken.name, judge.FIRST)
        await tenant.checked_afresh(self.api, self.healthy)
        await tenant.expect_no_false_outage(self.world, self.api, self.healthy)
        incidents = await self.api.all(f"/incidents?monitor_id={broken.monitor_id}")
        self.world.expect(len(incidents) == 1, f"{broken.name} has {len(incidents)} incidents")

    def note_paging(self, broken: Watched, since: float, event: str) -> None:
        if self.world.is_long:
            took = self.peers.pages(broken.name, judge.FIRST)[0].at - since
            self.world.note(f"Paging again after {event}: {took:.2f} s")


async def open_site(world: World, database_url: str) -> Site:
    peers = Peers(world)
    node = await (await peers.node(database_url)).start()
    site = Site(world, peers, node, await tenant.register(node))
    await site.build()
    return site


async def database_cut(world: World) -> None:
    """Connections to the database are reset, then black-holed, and each time restored."""
    proxy = await Proxy.create(world, await Postgres.create(world))
    site = await open_site(world, proxy.url)
    faults = {"reset": proxy.reset, "black-holed": proxy.black_hole}
    doomed = {name: await tenant.watch(site.api, site.peers, f"Shop-{name}") for name in faults}
    site.writes.begin(every=1)
    await site.settle_and_hide()
    for name, cut in faults.items():
        cut()
        doomed[name].target.status = 500
        when = f"with connections {name}"
        await asyncio.gather(site.expect_stale(when), site.expect_refusal(when), asyncio.sleep(ABSENCE))
        await site.expect_stale(when)
        proxy.restore()
        restored_at = monotonic()
        await site.expect_recovery(doomed[name])
        site.note_paging(doomed[name], restored_at, f"{name} connections are restored")
    await site.writes.finish()
    await site.writes.expect_none_lost(site.api)


async def database_forgotten(world: World) -> None:
    """Open connections fall silent in mid-transaction while new ones work, as behind a firewall that restarts."""
    proxy = await Proxy.create(world, await Postgres.create(world))
    site = await open_site(world, proxy.url)

    def forget() -> float:
        proxy.black_hole()
        proxy.restore()
        return monotonic()

    site.writes.begin(every=1)
    # The database never hears of the commit, nor that the connection is gone, so it keeps the locks.
    for name, marker in (("lease", LEASES), ("write", b"Template ")):
        doomed = await tenant.watch(site.api, site.peers, f"Shop-{name}")
        forgotten_at = await proxy.at_commit_of(marker, forget).tripped(f"a {name} to be about to commit")
        # A node that can no longer renew its lease still works until that runs out.
        await asyncio.sleep(ABSENCE)
        doomed.target.status = 500
        await site.expect_recovery(doomed)
        site.note_paging(doomed, forgotten_at, f"connections fall silent in a {name}")
    await site.writes.finish()
    await site.writes.expect_none_lost(site.api)


async def database_stopped(world: World) -> None:
    """PostgreSQL stops, and the server is restarted twice before it is back."""
    database = await Postgres.create(world)
    site = await open_site(world, database.url())
    doomed = await tenant.watch(site.api, site.peers, "Shop")
    site.writes.begin(every=1)
    await site.settle_and_hide()
    await database.stop()
    doomed.target.status = 500
    await site.expect_stale("with the database stopped")
    for name, end in (("kill", site.node.kill), ("restart", site.node.stop)):
        await end()
        await site.node.start(until="/health")
        await site.expect_stale(f"after a {name} with the database stopped", is_restarted=True)
    await site.expect_refusal("with the database stopped")
    await database.start()
    await site.expect_recovery(doomed)
    await site.writes.finish()
    await site.writes.expect_none_lost(site.api)
