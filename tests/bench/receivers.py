"""Small servers that run on a thread of this program."""

import asyncio
import re
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress

Handler = Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]


async def serve(handler: Handler, listener: socket.socket, ended: threading.Event) -> None:
    async def handle(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        # Belfry hangs up when it has read enough, and when it is stopped or killed.
        with suppress(ConnectionError, asyncio.IncompleteReadError, asyncio.CancelledError):
            await handler(reader, writer)
        writer.close()

    server = await asyncio.start_server(handle, sock=listener, backlog=4096)
    while not ended.is_set():
        await asyncio.sleep(0.1)
    server.close()


@contextmanager
def receiver(handler: Handler) -> Iterator[int]:
    """Gives its port."""
    ended, listener = threading.Event(), socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    thread = threading.Thread(target=lambda: asyncio.run(serve(handler, listener, ended)), daemon=True)
    thread.start()
    try:
        yield port
    finally:
        ended.set()
        thread.join(10)


async def read_request(reader: asyncio.StreamReader) -> tuple[str, dict[str, str], bytes]:
    """An HTTP request's path, headers and body."""
    head = (await reader.readuntil(b"\r\n\r\n")).decode()
    headers = {name.lower(): value for name, value in re.findall(r"\n([^:]+): ([^\r]*)", head)}
    return head.split()[1], headers, await reader.readexactly(int(headers.get("content-length", 0)))
