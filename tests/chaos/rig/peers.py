"""Everything that nodes call: targets, webhook receivers and a mail server, which all know who is calling.

Each node has a loopback address of its own at which it finds them, and a name server that says so.
"""

import asyncio
import email
import email.policy
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic

from aiosmtpd.smtp import SMTP

from judge import MAIL, Message

from .client import BROKEN, read_body, read_head
from .names import serve_names
from .node import Node
from .waiting import eventually
from .world import World

NAME = "peers.belfry.test"


@dataclass
class Target:
    url: str
    status: int = 200
    # So many of the next checks fail, whatever the status.
    blips: int = 0
    delay: float = 0
    # When each check came, and from which node.
    checks: list[tuple[float, int]] = field(default_factory=list)

    def checks_since(self, moment: float) -> list[tuple[float, int]]:
        return [check for check in self.checks if check[0] > moment]


class Peers:
    def __init__(self, world: World):
        self.world, self.web_port, self.mail_port = world, world.port(), world.port()
        self.targets: dict[str, Target] = {}
        self.messages: list[Message] = []
        self.web_servers, self.mail_servers = [], []
        # Scenarios replace these. The first is awaited before a message is answered, and the second
        # before a check is, whose status it can replace.
        self.on_message = self.on_check = lambda *_: asyncio.sleep(0)
        self.mail_refusal: str | None = None

    async def node(self, database_url: str | None = None, data=None, **settings: str) -> Node:
        """A node that is set up to use these peers, and is not yet started."""
        number = len(self.world.nodes)
        address = address_of(number)
        self.web_servers.append(
            await asyncio.start_server(lambda *ends: self.serve(number, *ends), address, self.web_port)
        )
        await self.listen_for_mail(number)
        settings["BELFRY_DNS_SERVERS"] = await serve_names(address)
        settings["BELFRY_SMTP_URL"] = f"smtp://{address}:{self.mail_port}"
        settings["BELFRY_MAIL_FROM"] = "Belfry <belfry@example.com>"
        if database_url:
            settings["BELFRY_DATABASE_URL"] = database_url
        return Node(self.world, settings, data)

    def target(self, name: str, host: str = NAME) -> Target:
        self.targets[name] = Target(f"http://{host}:{self.web_port}/target/{name}")
        return self.targets[name]

    def hook_url(self, name: str) -> str:
        return f"http://{NAME}:{self.web_port}/hook/{name}"

    def pages(self, about: str, to: str) -> list[Message]:
        return [message for message in self.messages if message.is_page_of(about, to)]

    async def paged(self, about: str, to: str) -> Message:
        return (await eventually(f"the page about {about} to reach {to}", lambda: self.pages(about, to)))[0]

    async def serve(self, node: int, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(*BROKEN):
            words, headers = await read_head(reader)
            body, (_, kind, name) = await read_body(reader, headers), words[1].split("/")
            if kind == "hook":
                status = await self.take_webhook(node, name, headers["webhook-id"], json.loads(body))
            else:
                status = await self.take_check(node, self.targets[name])
            writer.write(b"HTTP/1.1 %d Reply\r\ncontent-length: 0\r\nconnection: close\r\n\r\n" % status)
        writer.close()

    async def take_check(self, node: int, target: Target) -> int:
        target.checks.append((monotonic(), node))
        status = 500 if target.blips else target.status
        target.blips = max(0, target.blips - 1)
        await asyncio.sleep(target.delay)
        return await self.on_check(node, target) or status

    async def take_webhook(self, node: int, name: str, identity: str, payload: dict) -> int:
        await self.take(Message(monotonic(), node, name, identity, payload["type"], named_in(payload["data"]["title"])))
        return 200

    async def take(self, message: Message) -> None:
        self.messages.append(message)
        await self.on_message(message)

    async def listen_for_mail(self, node: int) -> None:
        handler = MailHandler(self, node)
        server = await asyncio.get_running_loop().create_server(
            lambda: SMTP(handler, hostname=NAME), address_of(node), self.mail_port
        )
        self.mail_servers.append(server)

    def stop_mail(self) -> None:
        """Refuses new connections, and turns away mail on those that are open."""
        self.mail_refusal = "421 Shutting down"
        while self.mail_servers:
            self.mail_servers.pop().close()

    async def start_mail(self) -> None:
        self.mail_refusal = None
        for node in self.world.nodes:
            await self.listen_for_mail(node.number)


@dataclass
class MailHandler:
    peers: Peers
    node: int

    async def handle_DATA(self, _server, _session, envelope) -> str:
        if self.peers.mail_refusal:
            return self.peers.mail_refusal
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        # Mail is filed under the webhooks' names for the same news.
        state = mail["subject"].partition("]")[0].lstrip("[")
        event = {"Critical": "incident.opened", "Major": "incident.opened", "Resolved": "incident.resolved"}
        identity, about = mail["message-id"], named_in(mail.get_body(("plain",)).get_content())
        await self.peers.take(Message(monotonic(), self.node, MAIL, identity, event.get(state, state), about))
        return "250 OK"


def address_of(node: int) -> str:
    return f"127.0.0.{node + 1}"


def named_in(text: str) -> frozenset[str]:
    """The services that an incident's title, or a digest, says are down."""
    return frozenset(re.findall(r"([\w-]+) is down", text))
