"""One `belfry serve`, through all its restarts."""

import asyncio
import math
import os
import re
import signal
from pathlib import Path
from time import monotonic

from judge import Fault

from .client import Reply, request
from .waiting import eventually, require
from .world import HOST, World

METRICS_TOKEN = "a-token-for-the-metrics"
SHARDS = 64


class Node:
    def __init__(self, world: World, settings: dict[str, str], data: Path | None = None):
        self.world, self.number, self.port = world, len(world.nodes), world.port()
        world.nodes.append(self)
        self.name = f"node-{self.number}"
        self.log = world.folder / f"{self.name}.log"
        self.process = None
        self.faults: list[Fault] = []
        self.is_frozen = False
        # The whole environment, so that no setting of the caller's can send anything elsewhere.
        self.settings = {
            "PATH": os.environ["PATH"],
            "BELFRY_LISTEN": f"{HOST}:{self.port}",
            "BELFRY_PUBLIC_URL": f"http://{HOST}:{world.nodes[0].port}",
            "BELFRY_DATA_DIR": str(data or world.folder / self.name),
            "BELFRY_SECRET_KEY": "the same secret key on every node of a scenario",
            "BELFRY_METRICS_TOKEN": METRICS_TOKEN,
            "BELFRY_RATE_LIMITS": "off",
            "BELFRY_LOG_FORMAT": "json",
            **settings,
        }

    def launch(self) -> None:
        command = [self.world.binary, "serve"]
        self.process = self.world.spawn(command, self.log.name, env=self.settings, cwd=self.world.folder)

    async def start(self, until: str = "/ready") -> "Node":
        self.launch()
        await self.answers(until)
        return self

    async def answers(self, path: str) -> None:
        async def look() -> bool:
            self.require_alive()
            return (await self.visit(path)).is_ok

        await eventually(f"{self.name} to answer {path}", look)

    def require_alive(self) -> None:
        if self.process.poll() is not None:
            last_words = self.log.read_text().strip().rpartition("\n")[2]
            require(False, f"{self.name} ended by itself with status {self.process.returncode}: {last_words}")

    async def kill(self) -> float:
        """Returns when it was killed."""
        self.require_alive()
        self.process.kill()
        now = monotonic()
        self.faults.append(Fault(self.number, "kill", now, now))
        await self.ended()
        return now

    async def stop(self) -> None:
        self.require_alive()
        self.process.terminate()
        status = await self.ended()
        self.world.expect(status == 0, f"{self.name} was asked to stop, and ended with status {status}")

    async def ended(self) -> int:
        await eventually(f"{self.name} to end", lambda: self.process.poll() is not None, every=0.01)
        status, self.process, self.is_frozen = self.process.returncode, None, False
        return status

    def freeze(self) -> float:
        """Returns when it was frozen."""
        self.require_alive()
        self.process.send_signal(signal.SIGSTOP)
        self.is_frozen = True
        self.faults.append(Fault(self.number, "freeze", monotonic(), float("inf")))
        return self.faults[-1].began

    def wake(self) -> float:
        """Returns when it was woken."""
        self.faults[-1].ended, self.is_frozen = monotonic(), False
        self.process.send_signal(signal.SIGCONT)
        return self.faults[-1].ended

    async def visit(self, path: str, **headers) -> Reply:
        return await request(self.port, "GET", path, headers=headers)

    async def metric(self, name: str) -> float:
        """The sum over its labels, unless `name` has some."""
        reply = await self.visit("/metrics", authorization=f"Bearer {METRICS_TOKEN}")
        values = re.findall(rf"^{re.escape(name)}(?:{{.*}})? (\S+)$", reply.text, re.MULTILINE)
        require(reply.is_ok and values, f"no {name} on {self.name}: {reply}")
        return sum(map(float, values))


async def start_together(nodes: list[Node]) -> None:
    await asyncio.gather(*(node.start() for node in nodes))


async def shared_evenly(nodes: list[Node]) -> None:
    """Waits until these nodes hold all the shards, and none more than its share."""

    async def look() -> bool:
        held = [await node.metric("belfry_shards_held") for node in nodes]
        return sum(held) == SHARDS and max(held) <= math.ceil(SHARDS / len(nodes))

    await eventually(f"{', '.join(node.name for node in nodes)} to share all shards", look, every=0.25)


async def outbox_drained(node: Node) -> None:
    async def look() -> bool:
        return await node.metric("belfry_outbox_waiting") == 0

    await eventually("the outbox to drain", look, every=0.5)
