"""An organization with a webhook and monitors, and what must be true of the healthy ones."""

from dataclasses import dataclass
from time import monotonic

import judge

from .client import Api
from .node import Node
from .peers import Peers, Target
from .waiting import eventually
from .world import World

EMAIL, PASSWORD = "ana@example.com", "correct horse battery staple"
HOME = "/p/acme"


@dataclass
class Watched:
    name: str
    service_id: str
    monitor_id: str
    target: Target


async def register(node: Node) -> Api:
    signed_in = await Api(node.port).post("/auth/register", email=EMAIL, password=PASSWORD, org_name="Acme")
    return Api(node.port, signed_in["access_token"])


async def sign_in(node: Node) -> dict:
    return await Api(node.port).post("/auth/login", email=EMAIL, password=PASSWORD)


async def add_hook(api: Api, peers: Peers, name: str = judge.FIRST) -> str:
    return (await api.post("/channels", kind="webhook", name=name, url=peers.hook_url(name)))["id"]


async def watch(api: Api, peers: Peers, name: str, **settings) -> Watched:
    """Checked each second. One failure is enough, so that none can hide."""
    target, service = peers.target(name), await api.post("/services", name=name)
    settings = {"interval_seconds": 1, "failure_threshold": 1, "timeout_seconds": 30, **settings}
    monitor = await api.post("/monitors", service_id=service["id"], url=target.url, **settings)
    return Watched(name, service["id"], monitor["id"], target)


async def watch_many(api: Api, peers: Peers, count: int, **settings) -> list[Watched]:
    watched = [await watch(api, peers, f"Healthy-{number}", **settings) for number in range(count)]
    await checked_afresh(api, watched)
    return watched


async def checked_afresh(api: Api, watched: list[Watched]) -> None:
    """Waits until each has a check that is made, and stored, from now on."""
    started = monotonic()

    async def latest() -> dict[str, str]:
        stored = {}
        for each in watched:
            results = (await api.get(f"/monitors/{each.monitor_id}/results"))["items"]
            stored[each.name] = max((result["checked_at"] for result in results), default="")
        return stored

    await eventually("every target to be checked", lambda: all(each.target.checks_since(started) for each in watched))
    before = await latest()

    async def have_moved_on() -> bool:
        return all(time != before[name] for name, time in (await latest()).items())

    await eventually("every monitor to have a new result", have_moved_on, every=1)


async def expect_no_false_outage(world: World, api: Api, watched: list[Watched]) -> None:
    for each in watched:
        world.problems += judge.false_outage(
            each.name,
            await api.all(f"/incidents?monitor_id={each.monitor_id}"),
            await api.get(f"/services/{each.service_id}/uptime"),
            (await api.get(f"/monitors/{each.monitor_id}/results"))["items"],
        )
