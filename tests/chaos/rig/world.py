"""One scenario's run: its seed, its folder, what it has started and what it has found."""

import asyncio
import random
import signal
import socket
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

HOST = "127.0.0.1"


@dataclass
class World:
    binary: str
    seed: int
    kills: int
    is_long: bool
    folder: Path
    cleanup: ExitStack
    problems: list[str] = field(default_factory=list)
    nodes: list = field(default_factory=list)
    tasks: set = field(default_factory=set)

    def random(self, purpose: str) -> random.Random:
        """Each purpose has its own sequence, so that the order in which tasks run changes none."""
        return random.Random(f"{self.seed}/{self.folder.name}/{purpose}")

    def note(self, text: str) -> None:
        print(text, flush=True)

    def expect(self, condition, complaint: str) -> None:
        """Fails the scenario, but lets it go on to find more."""
        if not condition:
            self.problems.append(complaint)

    def timing(self, what: str, samples: list[float], bound: float) -> None:
        """Only the long form judges speed: the short one must pass on a busy machine."""
        if self.is_long:
            worst = max(samples)
            self.note(f"{what}: {worst:.2f} s at worst of {len(samples)}, bound {bound:g} s")
            self.expect(worst <= bound, f"{what} took {worst:.2f} s, more than {bound:g} s")

    def background(self, work) -> asyncio.Task:
        """Runs `work` beside the scenario, which fails if it does."""

        def reap(task: asyncio.Task) -> None:
            self.tasks.discard(task)
            if not task.cancelled() and task.exception():
                self.problems.append(f"{work.__qualname__}: {task.exception()!r}")

        task = asyncio.create_task(work)
        self.tasks.add(task)
        task.add_done_callback(reap)
        return task

    def port(self) -> int:
        """A port that stays ours while its server is down: a socket that never listens keeps it bound."""
        keeper = self.cleanup.enter_context(socket.socket())
        keeper.bind((HOST, 0))
        keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return keeper.getsockname()[1]

    def spawn(self, command: list, log: str, user: str | None = None, **options) -> subprocess.Popen:
        """Starts a child that ends with the scenario, even if that is killed."""
        become = ["--reuid", user, "--regid", user, "--clear-groups"] if user else []
        with open(self.folder / log, "ab") as output:
            options = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output, **options}
            process = subprocess.Popen(["setpriv", *become, "--pdeathsig", "KILL", *command], **options)
        self.cleanup.callback(end, process)
        return process


def end(process: subprocess.Popen) -> None:
    process.send_signal(signal.SIGCONT)
    process.kill()
    process.wait()
