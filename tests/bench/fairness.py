"""Measures one tenant's checks, alone and then beside a tenant whose targets and patterns are as costly as they can be.

All traffic goes to the server and the targets that this script starts on loopback.
"""

import argparse
import asyncio
import gzip
import multiprocessing
import random
import socket
import tempfile
import time
from datetime import datetime
from pathlib import Path

from baseline import Server, start_target

EACH = 200
INTERVAL = 2
SECONDS = 30
GREED = {
    "hang": {},
    "drip": {"keyword": "y"},
    "endless": {"keyword": "y"},
    "bomb": {"keyword": "y"},
    "bits": {"assertions": [{"source": "body", "comparison": "matches", "value": "1[01]{300}x"}]},
}


def serve_greedily(listener: socket.socket) -> None:
    chunk, bomb = b"x" * 65_536, gzip.compress(b"x" * (16 << 20)) * 64
    bits = f"{random.Random(1).getrandbits(1 << 20):b}".encode()

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            kind = (await reader.read(4096)).split()[1][1:].decode()
            if kind != "hang":
                writer.write(b"HTTP/1.0 200 OK\r\n" + b"Content-Encoding: gzip\r\n" * (kind == "bomb") + b"\r\n")
            writer.write({"bomb": bomb, "bits": bits, "drip": chunk * 31}.get(kind, b""))
            while kind == "endless":
                writer.write(chunk)
                await writer.drain()
            if kind in ("hang", "drip"):
                await reader.read()
        except (ConnectionError, IndexError):
            pass
        writer.close()

    async def serve() -> None:
        await (await asyncio.start_server(answer, sock=listener, backlog=4096)).serve_forever()

    asyncio.run(serve())


def add(server: Server, count: int, url: str, fields: dict) -> list[str]:
    service = server.call("POST", "/services", {"name": url})
    fields = {"service_id": service["id"], "url": url, "interval_seconds": INTERVAL} | fields
    return [server.call("POST", "/monitors", fields)["id"] for _ in range(count)]


def measure(server: Server, label: str, monitors: list[str]) -> None:
    started = time.time()
    time.sleep(SECONDS)
    # Results are stored in order, so one from after the end means that all before it are there.
    for _ in range(120):
        time.sleep(0.5)
        newest = server.call("GET", f"/monitors/{monitors[0]}")["last_check"]["checked_at"]
        if datetime.fromisoformat(newest).timestamp() > started + SECONDS:
            break
    stored_after, gaps, times = time.time() - started - SECONDS, [], []
    for monitor in monitors:
        results = server.call("GET", f"/monitors/{monitor}/results")["items"]
        dated = sorted((datetime.fromisoformat(result["checked_at"]).timestamp(), result) for result in results)
        dated = [(at, result) for at, result in dated if started <= at < started + SECONDS]
        gaps += [(later - earlier - INTERVAL) * 1000 for (earlier, _), (later, _) in zip(dated, dated[1:])]
        times += [result["response_time_ms"] for _, result in dated if result["status"] == "up"]
    print(
        f"{label:18} {len(times)} of {len(monitors) * SECONDS // INTERVAL} passed, longest delay {max(gaps):.0f} ms, "
        f"slowest check {max(times)} ms, all stored {stored_after:.0f} s later, peak memory {server.megabytes('VmHWM'):.0f} MB",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench fairness", description=__doc__)
    parser.add_argument("binary", help=argparse.SUPPRESS)
    binary = parser.parse_args().binary
    listener = socket.create_server(("127.0.0.1", 0))
    greedy = multiprocessing.Process(target=serve_greedily, args=[listener], daemon=True)
    greedy.start()
    with tempfile.TemporaryDirectory(prefix="belfry-bench-") as folder:
        server = Server(binary, Path(folder), {"BELFRY_OPEN_SIGNUP": "true"})
        try:
            server.wait_until_ready()
            server.register("modest@example.com")
            modest, monitors = server.token, add(server, 100, f"http://127.0.0.1:{start_target()}", {"keyword": "ok"})
            time.sleep(INTERVAL)
            measure(server, "Alone", monitors)
            server.register("greedy@example.com")
            for kind, fields in GREED.items():
                add(server, EACH, f"http://127.0.0.1:{listener.getsockname()[1]}/{kind}", fields)
            server.token = modest
            measure(server, "Beside the greedy", monitors)
        finally:
            server.process.terminate()
            server.process.wait()
            greedy.terminate()


if __name__ == "__main__":
    main()
