"""Measures how long a page takes to leave under load, and to leave again after a crash.

All traffic goes to the server, the mail server and the receivers that this script starts on loopback.
"""

import argparse
import asyncio
import http.client
import queue
import re
import statistics
import tempfile
import threading
import time
from contextlib import closing
from pathlib import Path

from baseline import Server

STAFF = "bench@example.com"
# Each arrival of a page: how it came, when, and its id.
arrivals: queue.Queue[tuple[str, float, str]] = queue.Queue()
subscriber_mails = 0


async def take_mail(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    global subscriber_mails
    is_staff = False
    writer.write(b"220 bench\r\n")
    while line := await reader.readline():
        is_staff = STAFF.encode() in line if line.startswith(b"RCPT") else is_staff
        if line.startswith(b"DATA"):
            writer.write(b"354 go on\r\n")
            await reader.readuntil(b"\r\n.\r\n")
            if is_staff:
                arrivals.put(("mail", time.monotonic(), ""))
            else:
                subscriber_mails += 1
        writer.write(b"250 ok\r\n")


async def take_webhook(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    head = (await reader.readuntil(b"\r\n\r\n")).decode()
    path, message_id = head.split()[1], re.findall(r"(?i)webhook-id: (\S+)", head)[0]
    if path != "/hang":
        arrivals.put((path, time.monotonic(), message_id))
    if path == "/answer":
        writer.write(b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n")
    await reader.read()


def start_receivers() -> list[int]:
    loop = asyncio.new_event_loop()
    # The server's connections are cut when it is killed.
    loop.set_exception_handler(lambda *_: None)
    servers = [loop.run_until_complete(asyncio.start_server(take, "127.0.0.1", 0)) for take in (take_mail, take_webhook)]
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return [server.sockets[0].getsockname()[1] for server in servers]


def import_subscribers(server: Server, count: int) -> None:
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)) as connection:
        file = "\n".join(f"reader{n}@example.com" for n in range(count))
        connection.request("POST", "/api/v1/subscribers/import", file, {"Authorization": f"Bearer {server.token}"})
        if f'"imported":{count},' not in connection.getresponse().read().decode():
            raise SystemExit("The import failed.")


def measure_under_load(server: Server, subscribers: int, pages: int) -> None:
    import_subscribers(server, subscribers)
    delays: dict[str, list[float]] = {"mail": [], "/answer": []}
    for n in range(pages):
        started = time.monotonic()
        # The first one is what queues the subscribers' mail.
        server.call("POST", "/incidents", {"title": f"Page {n}", "is_public": n == 0})
        for _ in delays:
            way, arrived, _ = arrivals.get(timeout=30)
            delays[way].append((arrived - started) * 1000)
        time.sleep(0.1)
    if not 0 < subscriber_mails < subscribers:
        raise SystemExit(f"{subscriber_mails} subscriber mails had gone out, so the load was not there throughout.")
    print(f"Subscriber mails     {subscribers} to send, {subscriber_mails} sent during the measurement")
    for label, values in zip(["Page by mail   ", "Page by webhook"], delays.values()):
        print(f"{label}      median {statistics.median(values):.0f} ms, worst {max(values):.0f} ms of {pages}")


def measure_after_crash(server: Server) -> None:
    def cut_off() -> tuple[str, float, str]:
        return next(arrival for arrival in iter(lambda: arrivals.get(timeout=60), None) if arrival[0] == "/cut")

    server.call("POST", "/incidents", {"title": "Crash", "is_public": False})
    _, _, first_id = cut_off()
    server.process.kill()
    server.process.wait()
    started = time.monotonic()
    server.start()
    _, arrived, second_id = cut_off()
    print(f"After SIGKILL        sent again {arrived - started:.1f} s after the restart, same id: {first_id == second_id}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench paging", description=__doc__)
    parser.add_argument("binary", help=argparse.SUPPRESS)
    parser.add_argument("--subscribers", type=int, default=50_000)
    parser.add_argument("--pages", type=int, default=100)
    arguments = parser.parse_args()
    smtp, hooks = start_receivers()
    mail = {"BELFRY_SMTP_URL": f"smtp://127.0.0.1:{smtp}", "BELFRY_MAIL_FROM": "belfry@example.com"}
    with tempfile.TemporaryDirectory(prefix="belfry-bench-") as folder:
        server = Server(arguments.binary, Path(folder), mail)
        try:
            server.wait_until_ready()
            server.register(STAFF)

            def add_channel(path: str) -> None:
                server.call("POST", "/channels", {"kind": "webhook", "name": path, "url": f"http://127.0.0.1:{hooks}{path}"})

            add_channel("/hang")
            add_channel("/answer")
            measure_under_load(server, arguments.subscribers, arguments.pages)
            add_channel("/cut")
            measure_after_crash(server)
        finally:
            server.process.terminate()
            server.process.wait()


if __name__ == "__main__":
    main()
