"""Runs scenarios side by side, each in a process of its own, against the binary that BELFRY_BIN names."""

import argparse
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from scenarios import SCENARIOS

SHORT_KILLS, LONG_KILLS = 28, 200
# Starting is what costs the processors most, so scenarios do not all start at once.
STAGGER = 2


def parse() -> argparse.Namespace:
    listing = [f"  {name:20} {run.__doc__.splitlines()[0]}" for name, run in SCENARIOS.items()]
    parser = argparse.ArgumentParser(
        prog="scripts/chaos",
        description="Puts real servers through faults, on loopback, and judges what they did.",
        epilog="\n".join(["scenarios:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="SCENARIO", help="the default is all")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="decides the faults and their times")
    parser.add_argument("--kills", type=int, help=f"SIGKILLs, half on each database (default {LONG_KILLS})")
    parser.add_argument("--short", action="store_true", help=f"{SHORT_KILLS} kills, fewer rounds, and no timings")
    options = parser.parse_args()
    if options.kills is None:
        options.kills = SHORT_KILLS if options.short else LONG_KILLS
    if options.kills < 1:
        parser.error("--kills must be at least 1")
    if unknown := set(options.names) - set(SCENARIOS):
        parser.error(f"no such scenario: {', '.join(sorted(unknown))}")
    options.binary = shutil.which(os.environ.get("BELFRY_BIN", ""))
    if not options.binary:
        parser.error("BELFRY_BIN must name the belfry binary")
    return options


def launch(name: str, folder: Path, options: argparse.Namespace) -> subprocess.Popen:
    folder.mkdir()
    command = [sys.executable, "-B", Path(__file__).with_name("play.py"), os.path.abspath(options.binary), folder]
    command += [str(options.seed), str(options.kills), "short" if options.short else "long"]
    if name == "full_disk":
        # What it mounts is seen by nothing else, and goes when it ends.
        command = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else []), *command]
    with open(folder / "report", "wb") as report:
        # Out of the terminal's reach: on Ctrl-C each is asked to end, and ends its own children in order.
        return subprocess.Popen(
            ["setpriv", "--pdeathsig", "TERM", *command], stdout=report, stderr=report, start_new_session=True
        )


def main() -> int:
    options = parse()
    waiting = [name for name in SCENARIOS if name in options.names or not options.names]
    root, running, failed, total = Path(tempfile.mkdtemp(prefix="belfry-chaos.")), {}, 0, len(waiting)
    print(f"Seed {options.seed}, {'short' if options.short else 'long'} form", flush=True)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, _: sys.exit(128 + number))

    with ExitStack() as cleanup:
        cleanup.callback(lambda: failed or shutil.rmtree(root))
        next_start = 0.0
        while waiting or running:
            if waiting and time.monotonic() >= next_start:
                name = waiting.pop(0)
                process, next_start = launch(name, root / name, options), time.monotonic() + STAGGER
                running[name] = process, time.monotonic()
                cleanup.callback(process.wait)
                cleanup.callback(process.terminate)
            for name, (process, started) in list(running.items()):
                if process.poll() is not None:
                    del running[name]
                    failed += process.returncode != 0
                    print(f"{'FAILED' if process.returncode else 'ok'} {name} ({time.monotonic() - started:.0f} s)")
                    for line in (root / name / "report").read_text().splitlines():
                        print(f"    {line}")
                    sys.stdout.flush()
            time.sleep(0.2)

    if failed:
        form = " --short" if options.short else ""
        print(f"The logs are in {root}. Again: scripts/chaos{form} --seed {options.seed} --kills {options.kills}")
    print(f"{total - failed} passed, {failed} failed")
    return int(failed > 0)


sys.exit(main())
