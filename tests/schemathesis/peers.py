"""What the server under test can reach: a web target and a name server, in a namespace with nothing else."""

import json
import socketserver
import struct
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TARGET_PORT = 8080
DNS_PORT = 5353
TARGET = f"http://127.0.0.1:{TARGET_PORT}"

text_records = {}


def require_isolation():
    links = json.loads(subprocess.check_output(["ip", "-json", "link", "show", "up"]))
    names = [link["ifname"] for link in links if link]
    if names != ["lo"]:
        sys.exit(f"error: only loopback may be up, but these are: {', '.join(names)}. Use scripts/api-fuzz.")


class Target(BaseHTTPRequestHandler):
    """Answers 200, or 500 at /fail. A PUT to /NAME publishes its body as that name's TXT record."""

    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.command == "PUT":
            text_records[self.path[1:]] = body
        self.send_response(500 if self.path == "/fail" else 200)
        self.send_header("Content-Length", "2")
        self.end_headers()
        self.wfile.write(b"{}")

    do_GET = do_POST = do_PUT = answer

    def log_message(self, *_):
        pass


class NameServer(socketserver.BaseRequestHandler):
    """Knows the TXT records that were published, and no address."""

    def handle(self):
        query, socket = self.request
        labels, at = [], 12
        while query[at]:
            labels.append(query[at + 1 : at + 1 + query[at]])
            at += 1 + query[at]
        text = text_records.get(b".".join(labels).decode("latin-1").lower())
        header = struct.pack(">5H", 0x8180 if text else 0x8183, 1, bool(text), 0, 0)
        answer = struct.pack(">HHHIHB", 0xC00C, 16, 1, 0, len(text) + 1, len(text)) + text if text else b""
        socket.sendto(query[:2] + header + query[12 : at + 5] + answer, self.client_address)


def start():
    target = ThreadingHTTPServer(("127.0.0.1", TARGET_PORT), Target)
    # Checks hang up early, and speak other protocols to it.
    target.handle_error = lambda *_: None
    for server in target, socketserver.UDPServer(("127.0.0.1", DNS_PORT), NameServer):
        threading.Thread(target=server.serve_forever, daemon=True).start()
