"""Measures `belfry import` of 500 and of 5,000 monitors, each into a new server on loopback. They arrive paused."""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from baseline import Server

RUNS = 3


def measure(binary: str, count: int) -> float:
    with tempfile.TemporaryDirectory(prefix="belfry-bench-") as folder:
        lines = (f"  - {{name: Site {n}, url: 'http://127.0.0.1:1/{n}', conditions: ['[STATUS] == 200']}}\n" for n in range(count))
        Path(folder, "gatus.yaml").write_text("endpoints:\n" + "".join(lines))
        server = Server(binary, Path(folder))
        try:
            server.wait_until_ready()
            server.register("bench@example.com")
            settings = {"BELFRY_URL": f"http://127.0.0.1:{server.port}", "BELFRY_TOKEN": server.token}
            started = time.monotonic()
            subprocess.run([server.binary, "import", "gatus", "gatus.yaml"], env=settings, cwd=folder, check=True, capture_output=True)
            elapsed = time.monotonic() - started
            if server.call("GET", "/dashboard")["monitor_counts"]["total"] != count:
                raise SystemExit("Some monitors are missing.")
            return elapsed
        finally:
            server.process.terminate()
            server.process.wait()


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench importing", description=__doc__)
    parser.add_argument("binary", help=argparse.SUPPRESS)
    binary = parser.parse_args().binary
    small, large = (statistics.median(measure(binary, count) for _ in range(RUNS)) for count in (500, 5000))
    print(f"500 monitors {small:.2f} s, 5,000 monitors {large:.2f} s, {large / small:.1f} times as long")


if __name__ == "__main__":
    main()
