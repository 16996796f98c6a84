"""Targets that are as costly to check as they can be. They run as a program of their own, on the port that it is given."""

import asyncio
import gzip
import random
import socket
import sys
import threading

from receivers import read_request, serve

# Each path, with the fields of the monitor that it costs the most.
GREED: dict[str, dict[str, object]] = {
    "/hang": {},
    "/drip": {"keyword": "y"},
    "/endless": {"keyword": "y"},
    "/bomb": {"keyword": "y"},
    "/bits": {"assertions": [{"source": "body", "comparison": "matches", "value": "1[01]{300}x"}]},
}


def main() -> None:
    chunk = b"x" * 65_536
    bodies = {
        "/drip": chunk * 31,
        "/bomb": gzip.compress(b"x" * (16 << 20)) * 64,
        "/bits": f"{random.Random(1).getrandbits(1 << 20):b}".encode(),
    }

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        path, _, _ = await read_request(reader)
        if path != "/hang":
            writer.write(b"HTTP/1.0 200 OK\r\n" + b"Content-Encoding: gzip\r\n" * (path == "/bomb") + b"\r\n")
        writer.write(bodies.get(path, b""))
        # Until Belfry hangs up.
        while path == "/endless":
            writer.write(chunk)
            await writer.drain()
        if path in ("/hang", "/drip"):
            await reader.read()

    asyncio.run(serve(answer, socket.create_server(("127.0.0.1", int(sys.argv[1]))), threading.Event()))


if __name__ == "__main__":
    main()
