"""nginx with one worker: the target of checks, and the peer for pages."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from certificates import Certificate
from harness import Process, free_ports, scratch

# With one port, thousands of connections a second would spend their time looking for a free source port.
TARGET_PORTS = 16


@contextmanager
def nginx(folder: Path, http: str, port: int, core: int | None = None) -> Iterator[Process]:
    """Runs with `http` inside its http block, and waits until `port` answers."""
    temporary = (f"{kind}_temp_path {kind};" for kind in ("client_body", "fastcgi", "proxy", "scgi", "uwsgi"))
    # Started by root, the worker would become a user who cannot enter the folder.
    user = "user root;" if os.geteuid() == 0 else ""
    (folder / "nginx.conf").write_text(f"""
        {user}
        daemon off;
        pid nginx.pid;
        worker_processes 1;
        worker_rlimit_nofile 4096;
        events {{ worker_connections 4096; }}
        http {{
            access_log off;
            server_tokens off;
            {" ".join(temporary)}
            {http}
        }}
    """)
    with Process(["nginx", "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"], {}, folder, core) as process:
        process.wait_for_port(port)
        yield process


@contextmanager
def target(certificate: Certificate | None = None) -> Iterator[Sequence[str]]:
    """Gives URLs that answer 200 and hang up. No client can reuse a connection or resume a TLS session."""
    ports = free_ports(TARGET_PORTS)
    listen = " ".join(f"listen 127.0.0.1:{port} backlog=4096 {'ssl' if certificate else ''};" for port in ports)
    tls = ""
    if certificate:
        tls = f"""ssl_certificate "{certificate.file}"; ssl_certificate_key "{certificate.key}";
            ssl_protocols TLSv1.3; ssl_session_tickets off; ssl_session_cache off;"""
    with scratch() as folder, nginx(folder, f"server {{ {listen} {tls} keepalive_timeout 0; return 200 ok; }}", ports[-1]):
        yield [f"{'https' if certificate else 'http'}://127.0.0.1:{port}/" for port in ports]
