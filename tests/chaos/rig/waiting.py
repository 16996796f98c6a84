"""Waiting for something to come true, and failing when it does not."""

import asyncio
import inspect
from time import monotonic

# Far beyond any promise, so that a busy machine fails nothing. The promises are judged as timings.
PATIENCE = 90


class Failure(Exception):
    """An invariant is broken, and the scenario cannot go on."""


def require(condition, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


async def eventually(what: str, look, patience: float = PATIENCE, every: float = 0.1):
    """Returns the first true value of `look`, which may be async."""
    deadline = monotonic() + patience
    while True:
        found = look()
        if inspect.isawaitable(found):
            found = await found
        if found:
            return found
        require(monotonic() < deadline, f"waited {patience:.0f} s for {what}")
        await asyncio.sleep(every)


async def moment_of(what: str, look, every: float = 0.05) -> float:
    """When `look` first came true."""
    await eventually(what, look, every=every)
    return monotonic()
