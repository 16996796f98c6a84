"""Outages that begin and end while nodes are being killed, each on a target of its own."""

import asyncio
import itertools
from dataclasses import dataclass
from time import monotonic

import judge
from judge import FIRST, MAIL, SECOND, Outage

from .client import Api
from .node import outbox_drained
from .peers import Peers, Target
from .tenant import add_hook
from .waiting import eventually
from .world import World
from .writes import Writes

THRESHOLD = 3
# Under fire, each step of an outage can meet a dead node's lease several times.
PATIENCE = 240
A_DAY = 1440


@dataclass
class Staged:
    outage: Outage
    monitor_id: str
    target: Target


class Outages:
    def __init__(self, world: World, peers: Peers, writes: Writes):
        self.world, self.peers, self.writes = world, peers, writes
        self.staged: list[Staged] = []
        self.numbers = itertools.count(1)

    async def prepare(self, api: Api) -> None:
        first, second = await add_hook(api, self.peers, FIRST), await add_hook(api, self.peers, SECOND)
        member = (await api.all("/members"))[0]["id"]
        self.steps = [
            {"member_ids": [member], "channel_ids": [first], "delay_minutes": 1},
            {"channel_ids": [second], "delay_minutes": A_DAY},
        ]
        steps = [self.steps[0] | {"delay_minutes": A_DAY}]
        self.shared_policy = (await api.post("/escalation-policies", name="Shared", steps=steps))["id"]

    def any_under_way(self) -> bool:
        return any(staged.target.status != 200 for staged in self.staged)

    async def create(self, collection: str, **fields) -> tuple[str, str]:
        """Tries until it is accepted. Each try has a new name, since one without an answer may have counted."""

        async def attempt() -> tuple[str, str] | None:
            name = f"Outage-{next(self.numbers)}"
            address = {"url": self.peers.target(name).url} if collection == "/monitors" else {}
            created = await self.writes.create(collection, name=name, **fields, **address)
            return created and (name, created)

        return await eventually(f"a write to {collection}", attempt, PATIENCE, every=0.3)

    async def stage(self, may_open: tuple[int, ...], policy: str | None = None, must_escalate=False) -> Staged:
        """A service that fails again within minutes would flap, and one policy's pages would be gathered
        into digests. So each outage has a new service and, unless one is given, a new policy."""
        policy = policy or (await self.create("/escalation-policies", steps=self.steps))[1]
        name, service = await self.create("/services", escalation_policy_id=policy)
        settings = {"service_id": service, "interval_seconds": 1, "failure_threshold": THRESHOLD}
        target, monitor = await self.create("/monitors", **settings)
        self.staged.append(Staged(Outage(name, may_open, must_escalate), monitor, self.peers.targets[target]))
        return self.staged[-1]

    async def hold_until(self, staged: Staged, what: str, look, linger: float = 0) -> None:
        staged.target.status = 500
        await eventually(f"{staged.outage.name} to {what}", look, PATIENCE, every=0.3)
        await asyncio.sleep(linger)
        staged.target.status = 200

    async def confirmed(self, linger: float) -> None:
        """Ends soon after its incident opens, often while the page is still on its way."""
        staged = await self.stage((1,))

        async def has_incident() -> bool:
            reply = await self.writes.choose().attempt("GET", f"/incidents?monitor_id={staged.monitor_id}", patience=3)
            return reply.is_ok and reply.json["items"]

        await self.hold_until(staged, "have an incident", has_incident, linger)

    async def brief(self, length: float) -> None:
        """Ends at a set time, confirmed or not."""
        await self.hold_until(await self.stage((0, 1)), "begin", lambda: True, length)

    async def blip(self, pause: float) -> None:
        """One failure short of an outage, which a result that counted twice would make one."""
        (await self.stage((0,))).target.blips = THRESHOLD - 1
        await asyncio.sleep(pause)

    async def escalating(self) -> None:
        staged = await self.stage((1,), must_escalate=True)
        await self.hold_until(staged, "escalate", lambda: self.peers.pages(staged.outage.name, SECOND))

    async def storm(self) -> None:
        """Three outages under one policy, of which at least two wait for a digest."""

        async def one() -> None:
            staged = await self.stage((1,), self.shared_policy)
            await self.hold_until(staged, "be mailed", lambda: self.peers.pages(staged.outage.name, MAIL))

        await asyncio.gather(one(), one(), one())

    async def expect_all_handled(self, api: Api) -> None:
        """Gives the server time to finish, and then judges it."""
        deadline, unsettled = monotonic() + 90, self.staged
        while unsettled and monotonic() < deadline:
            await asyncio.sleep(1)
            unsettled = [staged for staged in unsettled if await self.complaints(api, staged)]
        await outbox_drained(self.world.nodes[0])
        for staged in self.staged:
            self.world.problems += await self.complaints(api, staged)

    async def complaints(self, api: Api, staged: Staged) -> list[str]:
        outage = staged.outage
        outage.incidents = await api.all(f"/incidents?monitor_id={staged.monitor_id}")
        if outage.incidents:
            outage.timeline = await api.all(f"/incidents/{outage.incidents[0]['id']}/timeline")
        status = (await api.get(f"/monitors/{staged.monitor_id}"))["status"]
        unrecovered = [] if status == "up" and not staged.target.blips else [f"{outage.name} is {status}"]
        return unrecovered + judge.mishandled(outage, self.peers.messages)
