"""Reads the server's `/metrics`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import inf

from belfry import Client, Server
from harness import Failure


@dataclass(frozen=True)
class Metrics:
    samples: dict[str, float]

    @staticmethod
    def read(server: Server) -> Metrics:
        text = Client(server.port, server.metrics_token).get("/metrics")[1].decode()
        pairs = (line.rpartition(" ") for line in text.splitlines() if line and not line.startswith("#"))
        return Metrics({name: float(value) for name, _, value in pairs})

    def __getitem__(self, name: str) -> float:
        if name not in self.samples:
            raise Failure(f"/metrics has no {name}.")
        return self.samples[name]

    def since(self, earlier: Metrics) -> Metrics:
        return Metrics({name: value - earlier.samples.get(name, 0) for name, value in self.samples.items()})

    def quantile(self, histogram: str, share: float) -> tuple[float, str]:
        """The upper bound of the bucket that holds the quantile, as a number and in words."""
        matches = ((re.fullmatch(rf'{histogram}_bucket\{{le="(.+)"\}}', name), count) for name, count in self.samples.items())
        buckets = sorted((float(match[1]), count) for match, count in matches if match)
        if len(buckets) < 2 or not buckets[-1][1]:
            raise Failure(f"{histogram} counted nothing.")
        bound = next(bound for bound, count in buckets if count >= share * buckets[-1][1])
        return bound, f"> {buckets[-2][0]:g} s" if bound == inf else f"<= {bound:g} s"
