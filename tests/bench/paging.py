"""How long a page takes to leave under load, and to leave again after a crash."""

import asyncio
import queue
import time
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from belfry import Client, Server
from harness import Failure, Options, scratch
from receivers import read_request, receiver
from report import Row, show

SUBSCRIBERS = 50_000
PAGES = 100
STAFF = "staff"
MAIL, ANSWER, HANG, CUT = "mail", "/answer", "/hang", "/cut"


class Inbox:
    """A mail server, and webhooks of which only one answers."""

    def __init__(self) -> None:
        # By the way that it came, the time and the id of each page.
        self.arrivals: dict[str, queue.Queue[tuple[float, str]]] = {way: queue.Queue() for way in (MAIL, ANSWER, HANG, CUT)}
        self.subscriber_mails = 0

    async def take_mail(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        is_staff = False
        writer.write(b"220 bench\r\n")
        while line := await reader.readline():
            is_staff = f"<{STAFF}@".encode() in line if line.startswith(b"RCPT") else is_staff
            if line.startswith(b"DATA"):
                writer.write(b"354 go on\r\n")
                message = await reader.readuntil(b"\r\n.\r\n")
                if not is_staff:
                    self.subscriber_mails += 1
                elif b"Outage" in message:
                    self.arrivals[MAIL].put((time.monotonic(), ""))
            writer.write(b"250 ok\r\n")

    async def take_webhook(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        path, headers, _ = await read_request(reader)
        self.arrivals[path].put((time.monotonic(), headers["webhook-id"]))
        if path == ANSWER:
            writer.write(b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n")
        await reader.read()

    def next(self, way: str) -> tuple[float, str]:
        try:
            return self.arrivals[way].get(timeout=60)
        except queue.Empty:
            raise Failure(f"No page came by {way} within 60 s.") from None


def under_load(client: Client, inbox: Inbox, subscribers: int, pages: int) -> Iterator[Row]:
    file = "\n".join(f"reader{n}@example.com" for n in range(subscribers)).encode()
    if client.call("POST", "/subscribers/import", file)["imported"] != subscribers:
        raise Failure("Some subscribers were not imported.")
    delays = defaultdict(list)
    for n in range(pages):
        started = time.monotonic()
        # The first one is what queues the subscribers' mail.
        client.call("POST", "/incidents", {"title": f"Outage {n}", "is_public": n == 0})
        for label, way in (("mail", MAIL), ("webhook", ANSWER)):
            delays[label].append((inbox.next(way)[0] - started) * 1000)
        time.sleep(0.1)
    sent = inbox.subscriber_mails
    if not 0 < sent < subscribers:
        raise Failure(f"{sent} subscriber mails had gone out, so the load was not there throughout.")
    yield Row(f"Subscriber mails sent meanwhile, of {subscribers:,}", f"{sent:,}")
    for label, values in delays.items():
        yield Row(f"A page by {label}, median", show(median(values), "ms"))
        yield Row(f"A page by {label}, worst of {pages}", show(max(values), "ms"))


def measure(options: Options) -> Iterator[Row]:
    inbox = Inbox()
    with scratch() as folder, receiver(inbox.take_mail) as smtp, receiver(inbox.take_webhook) as hooks:
        server = Server(
            options.binary, folder, {"BELFRY_SMTP_URL": f"smtp://127.0.0.1:{smtp}", "BELFRY_MAIL_FROM": "belfry@example.com"}
        )
        client = server.client()

        def add_channel(path: str) -> None:
            client.call("POST", "/channels", {"kind": "webhook", "name": path, "url": f"http://127.0.0.1:{hooks}{path}"})

        with server.running():
            client.register(STAFF)
            add_channel(HANG)
            add_channel(ANSWER)
            yield from under_load(
                client, inbox, options.subscribers or options.scaled(SUBSCRIBERS), options.pages or options.scaled(PAGES)
            )
            add_channel(CUT)
            client.call("POST", "/incidents", {"title": "Crash", "is_public": False})
            _, first_id = inbox.next(CUT)
            server.process.kill()
        restarted = time.monotonic()
        with server.running():
            arrived, second_id = inbox.next(CUT)
    yield Row("A page that SIGKILL cut off, sent again after the restart", show(arrived - restarted, "s"))
    yield Row.judged("Its id", "the same" if first_id == second_id else "another", "the same", first_id == second_id)
