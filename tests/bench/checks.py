"""CPU per check on a fresh connection. Belfry and blackbox_exporter check one target, at one rate, in the same seconds."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

from belfry import Client, Server
from blackbox import Blackbox, blackbox
from certificates import Certificate
from harness import Failure, Options, scratch
from nginx import target
from report import Row
from tenants import Tenant, add_tenants, filling

MONITORS = 10_000
SECONDS = 20
WARM_UP = 4
# Results are written once a second.
STORED_WITHIN = 2


def ensure_both_verify(client: Client, peer: Blackbox, untrusted: Certificate) -> None:
    with target(untrusted) as urls:
        tried = client.call("POST", "/monitors/try", {"url": urls[0]})["result"]
        if tried["status"] != "down" or "certificate" not in tried["error_message"]:
            raise Failure(f"Belfry did not refuse a certificate from an unknown authority: {tried}")
        if peer.passes(urls[0]):
            raise Failure("blackbox_exporter did not refuse a certificate from an unknown authority.")


def compare(options: Options, server: Server, peer: Blackbox, urls: Sequence[str], label: str, at_most: float | None) -> Row:
    seconds = options.seconds or SECONDS
    rate = monitors(options) / options.interval
    peer.check(urls, ceil(rate * WARM_UP), WARM_UP)

    count = ceil(rate * seconds)
    start, own, other = time.time(), server.process.cpu_seconds(), peer.process.cpu_seconds()
    peer.check(urls, count, seconds)
    end, own, other = time.time(), server.process.cpu_seconds() - own, peer.process.cpu_seconds() - other

    time.sleep(STORED_WITHIN)
    sql = "SELECT status, count(*) FROM check_results WHERE checked_at >= ? AND checked_at < ? GROUP BY status"
    stored = dict(server.query(sql, (start * 1000, end * 1000)))
    # The monitors' moments are random, so their number within less than an interval varies.
    due = rate * (end - start)
    if set(stored) != {"up"} or abs(stored["up"] - due) > 4 * due**0.5:
        raise Failure(f"About {due:.0f} checks were due, and Belfry stored {stored}.")
    if not own or not other:
        raise Failure("Too few checks were made for their CPU time to be read.")
    figure = f"CPU per {label} check, at {rate:,.0f} a second"
    return Row.beside(figure, own / stored["up"] * 1000, other / count * 1000, "ms", "blackbox_exporter", at_most=at_most)


def monitors(options: Options) -> int:
    return options.monitors or options.scaled(MONITORS)


def measure(options: Options) -> Iterator[Row]:
    with scratch() as keys:
        authority, stranger = Certificate.authority(keys, "trusted"), Certificate.authority(keys, "stranger")
        (keys / "none").mkdir()
        trust = {"SSL_CERT_FILE": str(authority.file), "SSL_CERT_DIR": str(keys / "none")}
        # Two cores do not hold both sides' handshakes, and the target's, at the full rate.
        slower = replace(options, monitors=ceil(monitors(options) / 3))
        for options, label, certificate, at_most in ((options, "HTTP", None, 0.5), (slower, "HTTPS", authority.issue(), None)):
            with scratch() as folder, target(certificate) as urls, blackbox(trust) as peer:
                server = Server(options.binary, folder, trust)
                with filling(server):
                    if certificate:
                        ensure_both_verify(server.client().register("doubter"), peer, stranger.issue())
                    add_tenants(server, Tenant(urls, options.interval), monitors(options))
                with server.running():
                    yield compare(options, server, peer, urls, label, at_most)
