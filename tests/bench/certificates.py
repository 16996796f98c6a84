"""A private certificate authority, with P-256 keys."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from harness import run


@dataclass(frozen=True)
class Certificate:
    file: Path
    key: Path

    @staticmethod
    def authority(folder: Path, name: str) -> Certificate:
        return make(folder, name, ["-addext", "basicConstraints=critical,CA:TRUE"])

    def issue(self) -> Certificate:
        """One for 127.0.0.1."""
        extensions = ["-addext", "basicConstraints=CA:FALSE", "-addext", "subjectAltName=IP:127.0.0.1"]
        return make(self.file.parent, f"{self.file.stem}-site", ["-CA", str(self.file), "-CAkey", str(self.key), *extensions])


def make(folder: Path, name: str, more: list[str]) -> Certificate:
    made = Certificate(folder / f"{name}.pem", folder / f"{name}.key")
    request = "openssl req -x509 -config /dev/null -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split()
    run([*request, "-subj", f"/CN={name}", "-out", made.file, "-keyout", made.key, *more])
    return made
