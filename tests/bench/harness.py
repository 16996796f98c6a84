"""What every part needs: the options, scratch folders, ports, waiting, and processes that are measured and always stopped."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import TypeVar

T = TypeVar("T")


class Failure(Exception):
    """A figure could not be measured soundly."""


@dataclass(frozen=True)
class Options:
    """The command line. None leaves a number to each part."""

    binary: Path
    scale: float = 1.0
    interval: int = 30
    monitors: int | None = None
    seconds: int | None = None
    database: str | None = None
    subscribers: int | None = None
    pages: int | None = None

    def scaled(self, count: int, least: int = 1) -> int:
        return max(least, round(count * self.scale))

    @property
    def is_standard(self) -> bool:
        return self == Options(self.binary, database=self.database)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run(command: Sequence[str | Path], timeout: float = 60, env: Mapping[str, str] | None = None, cwd: Path | None = None) -> str:
    """Returns what the command printed."""
    done = subprocess.run(command, env=env, cwd=cwd, timeout=timeout, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"{Path(command[0]).name} ended with status {done.returncode}.\n{done.stdout}{done.stderr}")
    return done.stdout


def describe_machine() -> str:
    models = [
        line.partition(":")[2].strip() for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")
    ]
    disk = run(["df", "--output=fstype", tempfile.gettempdir()]).split()[-1]
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {models[0] if models else os.uname().machine}, Linux {os.uname().release}, data on {disk}"


@contextmanager
def scratch(within: Path | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="belfry-bench-", dir=within) as folder:
        yield Path(folder)


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        return [held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def wait_for(what: str, is_done: Callable[[], bool], seconds: float, pause: float = 0.05) -> None:
    deadline = time.monotonic() + seconds
    while not is_done():
        if time.monotonic() > deadline:
            raise Failure(f"Waited {seconds:.0f} s for {what}.")
        time.sleep(pause)


def in_parallel(count: int, work: Callable[[int, Event], T]) -> list[T]:
    """Calls `work` on `count` threads, with each one's number and an event that asks it to give up."""
    abandoned = Event()
    with ThreadPoolExecutor(count) as pool:
        try:
            futures = [pool.submit(work, number, abandoned) for number in range(count)]
            for future in as_completed(futures):
                future.result()
        finally:
            abandoned.set()
    return [future.result() for future in futures]


def family(pid: int) -> list[int]:
    """A process and its children."""
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(FileNotFoundError, ProcessLookupError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                children.append(int(stat.parent.name))
    return [pid, *children]


def cpu_seconds(pid: int) -> float:
    """User and system time of a process and its children, living or ended."""
    ticks = 0
    for member in family(pid):
        with suppress(FileNotFoundError, ProcessLookupError):
            ticks += sum(map(int, Path(f"/proc/{member}/stat").read_text().rpartition(")")[2].split()[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def megabytes(pid: int, field: str, file: str = "status") -> float:
    return int(Path(f"/proc/{pid}/{file}").read_text().split(f"\n{field}:")[1].split()[0]) * 1024 / 1e6


class Process:
    """A daemon. The kernel ends it if this program is killed, provided that the main thread started it."""

    def __init__(self, command: Sequence[str | Path], env: Mapping[str, str], folder: Path, core: int | None = None) -> None:
        self.name = Path(command[0]).name
        pinned = [] if core is None else ["taskset", "--cpu-list", str(core)]
        self.child = subprocess.Popen(
            ["setpriv", "--pdeathsig", "TERM", *pinned, *command],
            env={"PATH": os.environ["PATH"], **env},
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            start_new_session=True,
        )

    def __enter__(self) -> Process:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def ensure_running(self) -> None:
        if self.child.poll() is not None:
            raise Failure(f"{self.name} ended with status {self.child.returncode}.")

    def wait_for_port(self, port: int) -> None:
        def is_listening() -> bool:
            self.ensure_running()
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_for(f"{self.name} to listen", is_listening, 60, pause=0.002)

    def cpu_seconds(self) -> float:
        self.ensure_running()
        return cpu_seconds(self.child.pid)

    def resident_megabytes(self) -> float:
        self.ensure_running()
        return megabytes(self.child.pid, "VmRSS")

    def peak_megabytes(self) -> float:
        self.ensure_running()
        return megabytes(self.child.pid, "VmHWM")

    def stop(self) -> None:
        self.child.terminate()
        try:
            self.child.wait(20)
        except subprocess.TimeoutExpired:
            say(f"{self.name} did not end within 20 s of SIGTERM, and is killed.")
        finally:
            self.kill()

    def kill(self) -> None:
        if self.child.poll() is None:
            os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()
