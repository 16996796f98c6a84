"""A name server that gives one address for every name."""

import asyncio
import socket
import struct

from .world import HOST

A = b"\x00\x01"


class NameServer(asyncio.DatagramProtocol):
    def __init__(self, address: str):
        # The name that was asked for, its type and class, five minutes to live, and four bytes.
        self.record = b"\xc0\x0c" + struct.pack("!HHIH", 1, 1, 300, 4) + socket.inet_aton(address)

    def connection_made(self, transport) -> None:
        self.transport = transport

    def datagram_received(self, query: bytes, sender) -> None:
        question = query[12 : query.index(0, 12) + 5]
        answers = [self.record] if question[-4:-2] == A else []
        header = query[:2] + struct.pack("!HHHHH", 0x8180, 1, len(answers), 0, 0)
        self.transport.sendto(header + question + b"".join(answers), sender)


async def serve_names(address: str) -> str:
    """Returns where it listens."""
    loop = asyncio.get_running_loop()
    transport, _ = await loop.create_datagram_endpoint(lambda: NameServer(address), local_addr=(HOST, 0))
    return f"{HOST}:{transport.get_extra_info('sockname')[1]}"
