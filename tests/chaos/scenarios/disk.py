"""SQLite on a disk with no room left. The runner gives this scenario a mount namespace of its own."""

import asyncio
import errno
import subprocess
from pathlib import Path

import judge
from rig import tenant
from rig.peers import Peers
from rig.waiting import eventually
from rig.world import World
from rig.writes import Writes


def fill(ballast: Path) -> None:
    with open(ballast, "ab", buffering=0) as file:
        try:
            while True:
                file.write(bytes(1 << 16))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise


async def full_disk(world: World) -> None:
    """The disk fills up under SQLite, the server is restarted on it, and room is made."""
    disk = world.folder / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", disk], check=True)
    peers, ballast = Peers(world), disk / "ballast"
    node = await (await peers.node(data=disk / "data")).start()
    api = await tenant.register(node)
    await tenant.add_hook(api, peers)
    healthy, doomed = await tenant.watch_many(api, peers, 4), await tenant.watch(api, peers, "Shop")
    writes = Writes(world, lambda: api)
    for _ in range(10):
        await writes.one()
    # Time to save copies of the pages.
    await asyncio.sleep(5)

    async def expect_full(when: str) -> None:
        """The database's files may have room in them, and a restart may free some, so it writes until refused."""
        refusals = writes.answers[503]

        async def is_refusing() -> bool:
            fill(ballast)
            await writes.one(size=20_000)
            return writes.answers[503] >= refusals + 5

        await eventually(f"writes to be refused {when}", is_refusing, every=0)
        page = await node.visit(tenant.HOME)
        world.expect(page.status == 200 and "Healthy-0" in page.text, f"{when}, {page}")

    await expect_full("on a full disk")
    doomed.target.status = 500
    # Long enough for results and renewals to be refused too.
    await asyncio.sleep(12)
    await expect_full("on a disk that stays full")
    for name, end in (("kill", node.kill), ("restart", node.stop)):
        await end()
        fill(ballast)
        await node.start(until="/health")
        await expect_full(f"after a {name} on a full disk")

    # With room, a clean stop removes SQLite's log, which the next start then has no room to make.
    ballast.unlink()
    await node.stop()
    fill(ballast)
    await node.start(until="/health")
    await expect_full("after a start on a disk that filled up meanwhile")

    ballast.unlink()
    await node.answers("/ready")
    await eventually("a write to be accepted again", lambda: writes.create("/incident-templates", name="Afterwards"))
    for receiver in (judge.FIRST, judge.MAIL):
        await peers.paged("Shop", receiver)
    await tenant.checked_afresh(api, healthy)
    # What was accepted must be on the disk, and not only in the process.
    await node.kill()
    await node.start()
    await writes.expect_none_lost(api)
    await tenant.expect_no_false_outage(world, api, healthy)
    incidents = await api.all(f"/incidents?monitor_id={doomed.monitor_id}")
    world.expect(len(incidents) == 1, f"the outage has {len(incidents)} incidents")
