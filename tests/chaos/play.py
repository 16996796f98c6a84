"""Plays the scenario that its folder is named after, reads the nodes' logs, and ends all that it started."""

import asyncio
import logging
import os
import resource
import signal
import sys
import traceback
from contextlib import ExitStack
from pathlib import Path

import judge
from rig.waiting import Failure
from rig.world import World
from scenarios import SCENARIOS

MOST_SHOWN = 20


async def play(world: World) -> None:
    loop, scenario = asyncio.get_running_loop(), asyncio.create_task(SCENARIOS[world.folder.name](world))
    loop.add_signal_handler(signal.SIGTERM, scenario.cancel)
    loop.call_later(600 + world.kills * 5, scenario.cancel)
    try:
        await scenario
        for node in world.nodes:
            if node.process:
                node.require_alive()
    except Failure as failure:
        world.problems.append(str(failure))
    except asyncio.CancelledError:
        world.problems.append("it was interrupted, or ran out of time")
    except Exception:
        world.problems.append(traceback.format_exc())
    for node in world.nodes:
        if node.log.exists():
            world.problems += [f"{node.name} logged {line}" for line in judge.logged_errors(node.log.read_text())]


def main(binary: str, folder: str, seed: str, kills: str, form: str) -> None:
    # aiosmtpd reports each sender that dies in the middle of a mail.
    logging.getLogger("mail.log").disabled = True
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    with ExitStack() as cleanup:
        world = World(binary, int(seed), int(kills), form == "long", Path(folder), cleanup)
        loop = asyncio.new_event_loop()
        loop.run_until_complete(play(world))
    problems = list(dict.fromkeys(world.problems))
    for problem in problems[:MOST_SHOWN]:
        world.note(f"Wrong: {problem}")
    if len(problems) > MOST_SHOWN:
        world.note(f"And {len(problems) - MOST_SHOWN} more")
    # The peers' tasks never finish, and unwinding them would only fill the report with warnings.
    os._exit(bool(problems))


main(*sys.argv[1:])
