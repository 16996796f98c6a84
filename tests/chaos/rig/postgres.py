"""A throw-away PostgreSQL that can be stopped and started again."""

import asyncio
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from .waiting import eventually, require
from .world import HOST, World


def program(name: str) -> str:
    # Debian keeps the server's programs off the PATH.
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = installed[-1] if installed else shutil.which("initdb")
    require(initdb, "PostgreSQL's initdb is not installed")
    return str(Path(initdb).resolve().with_name(name))


class Postgres:
    def __init__(self, world: World):
        self.world, self.port, self.process = world, world.port(), None
        # Other users of the machine can reach a loopback port too.
        self.password = secrets.token_hex(16)
        # PostgreSQL refuses to run as root, and its own user may be unable to enter TMPDIR.
        self.user = "postgres" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="belfry-postgres.", dir="/tmp"))
        world.cleanup.callback(shutil.rmtree, self.folder, ignore_errors=True)

    @classmethod
    async def create(cls, world: World) -> "Postgres":
        self = cls(world)
        (self.folder / "password").write_text(self.password)
        if self.user:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self.user)
        options = "--username postgres --encoding UTF8 --no-locale --auth password --pwfile password --no-sync"
        initdb = self.spawn("initdb", options)
        await eventually("initdb", lambda: initdb.poll() is not None)
        require(initdb.returncode == 0, "initdb failed: see postgres.log")
        await self.start()
        return self

    def spawn(self, name: str, options: str) -> subprocess.Popen:
        command = [program(name), "-D", "data", *options.split()]
        return self.world.spawn(command, "postgres.log", self.user, cwd=self.folder)

    def url(self, port: int | None = None) -> str:
        return f"postgres://postgres:{self.password}@{HOST}:{port or self.port}/postgres?sslmode=disable"

    async def start(self) -> None:
        # Without fsync a commit still survives the end of every process, which is all that happens here.
        options = f"-h {HOST} -p {self.port} -c unix_socket_directories= -c fsync=off -c shared_buffers=32MB"
        self.process = self.spawn("postgres", options)
        self.world.cleanup.callback(self.crash, self.process)

        async def is_ready() -> bool:
            require(self.process.poll() is None, "PostgreSQL did not start: see postgres.log")
            probe = [program("pg_isready"), "--quiet", "--dbname", self.url()]
            return await asyncio.to_thread(subprocess.call, probe) == 0

        await eventually("PostgreSQL to start", is_ready, every=0.25)

    async def stop(self) -> None:
        """As `pg_ctl stop` does: clients are told, and their transactions are rolled back."""
        self.process.send_signal(signal.SIGINT)
        await eventually("PostgreSQL to stop", lambda: self.process.poll() is not None)

    @staticmethod
    def crash(process: subprocess.Popen) -> None:
        """Unlike SIGKILL, this takes the backends and the shared memory along."""
        process.send_signal(signal.SIGQUIT)
        process.wait()
