"""Measures Belfry beside its peers and against its targets. All traffic stays on loopback."""

import argparse
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path

import checks
import fairness
import growth
import idle
import importing
import page
import paging
import scale
import viewers
from harness import Failure, Options, describe_machine, say
from report import Row, print_table


@dataclass(frozen=True)
class Part:
    summary: str
    measure: Callable[[Options], Iterator[Row]]
    peers: tuple[str, ...] = ()
    is_default: bool = True


PARTS = {
    "idle": Part("memory and time to ready", idle.measure),
    "checks": Part("CPU per check, against blackbox_exporter", checks.measure, ("nginx", "prometheus-blackbox-exporter")),
    "page": Part("a public page on one core, against nginx", page.measure, ("nginx", "wrk")),
    "viewers": Part("a change reaching many open streams", viewers.measure),
    "growth": Part("page and dashboard times with ten times the data", growth.measure, ("nginx",)),
    "scale": Part("many monitors on one node, on each database", scale.measure, ("nginx", "postgresql")),
    "paging": Part("a page leaving under load, and after a crash", paging.measure, is_default=False),
    "fairness": Part("one tenant's results and pages beside a greedy tenant", fairness.measure, is_default=False),
    "importing": Part("importing a Gatus file", importing.measure, is_default=False),
}
FAILED, MISSED = 1, 3


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def fraction(text: str) -> float:
    if not 0 < float(text) <= 1:
        raise ValueError(text)
    return float(text)


def parse() -> argparse.Namespace:
    listed = (f"  {name:10} {part.summary}{'' if part.is_default else ' (only when named)'}" for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog="parts:\n" + "\n".join(listed) + "\n\nBELFRY_BIN names a binary to measure instead of building one.\n"
        f"The exit status is {FAILED} if a part could not be measured, or else {MISSED} if a target was missed.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--scale", type=fraction, default=1.0, help="shrinks every default count, as in 0.01 for a trial")
    parser.add_argument("--monitors", type=positive, help="checks, scale: how many")
    parser.add_argument("--interval", type=positive, default=Options.interval, help="the monitors' interval in seconds")
    parser.add_argument("--seconds", type=positive, help="checks, scale, page, fairness: how long each is measured")
    parser.add_argument("--database", choices=scale.DATABASES, help="scale: only this one")
    parser.add_argument("--subscribers", type=positive, help="paging: how many are mailed meanwhile")
    parser.add_argument("--pages", type=positive, help="paging: how many are sent")
    parser.add_argument("--list-peers", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_intermixed_args()
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"no part is called {name}; choose from {', '.join(PARTS)}")
    arguments.parts = arguments.parts or [name for name, part in PARTS.items() if part.is_default]
    return arguments


def leave(number: int, _: object) -> None:
    """Unwinds, so that everything that was started is stopped. A second signal must not cut that short."""
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, lambda *_: None)
    sys.exit(128 + number)


def run(name: str, options: Options) -> Iterator[Row]:
    say(f"\n==> {name}: {PARTS[name].summary}")
    started = time.monotonic()
    try:
        yield from PARTS[name].measure(options)
    except Exception as error:
        say(str(error) if isinstance(error, Failure) else traceback.format_exc())
        yield Row.failed(error)
    say(f"{name} took {time.monotonic() - started:.0f} s")


def main() -> int:
    arguments = parse()
    if arguments.list_peers:
        peers = {peer for name in arguments.parts for peer in PARTS[name].peers}
        print(*sorted(peers - {"postgresql"} if arguments.database == "sqlite" else peers))
        return 0
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, leave)
    arguments.binary = Path(os.environ["BELFRY_BIN"]).resolve()
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    rows: list[tuple[str, Row]] = []
    try:
        for name in arguments.parts:
            for row in run(name, options):
                rows.append((name, row))
    finally:
        print(f"\n{describe_machine()}\n")
        print_table(rows)
        if not options.is_standard:
            print("\nThis run was not of the standard size and length, for which the targets are set.")
    verdicts = {row.verdict for _, row in rows}
    return FAILED if "FAILED" in verdicts else MISSED if "MISSED" in verdicts else 0


if __name__ == "__main__":
    sys.exit(main())
