"""An account on the server under test, and whatever objects its requests name, each made when first asked for."""

import base64
import email
import email.policy
import hmac
import itertools
import os
import re
import subprocess
import time
from datetime import datetime, timedelta, timezone
from pathlib import Path

import requests
from peers import TARGET
from valid import COLLECTIONS, PASSWORD

SERVER = "http://127.0.0.1:8765"
WEBHOOK_SECRET = "whsec_fuzz"

session = requests.Session()
session.trust_env = False
serial = itertools.count()
read_mail = set()
links = {}


def from_now(days):
    return (datetime.now(timezone.utc) + timedelta(days)).isoformat()


# Placeholders that differ each time.
FRESH = {
    "word": lambda: f"w{next(serial)}",
    "new_email": lambda: f"p{next(serial)}@example.com",
    "new_domain": lambda: f"d{next(serial)}.test",
    "new_url": lambda: f"{TARGET}/{next(serial)}",
    "now": lambda: from_now(0),
    "tomorrow": lambda: from_now(1),
    "next_week": lambda: from_now(7),
}


def eventually(what, look):
    for _ in range(2000):
        if found := look():
            return found
        time.sleep(0.01)
    raise TimeoutError(f"{what} did not come")


def mailed_token(address, purpose):
    def look():
        for file in set(Path(os.environ["BELFRY_DATA_DIR"], "mail").glob("*.eml")) - read_mail:
            read_mail.add(file)
            raw = file.read_bytes()
            if re.search(rb"/account/|/join/", raw.replace(b"=\r\n", b"")):
                mail = email.message_from_bytes(raw, policy=email.policy.default)
                for kind, token in re.findall(r"/(verify|reset|join)/([\w-]+)", mail.get_body(["plain"]).get_content()):
                    links[str(mail["To"]), kind] = token
        return links.pop((address, purpose), None)

    return eventually(f"the {purpose} mail to {address}", look)


def stripe_signature(body):
    now = int(time.time())
    return f"t={now},v1={hmac.digest(WEBHOOK_SECRET.encode(), b'%d.%s' % (now, body), 'sha256').hex()}"


class World:
    def __init__(self):
        self.headers, self.made = {}, {}
        address = FRESH["new_email"]()
        signed_in = self.register(address, org_name=FRESH["word"]())
        organization = signed_in["organization"]
        self.headers = {"Authorization": f"Bearer {signed_in['access_token']}", "X-Organization": organization["id"]}
        self.own = {
            "email": address,
            "refresh_token": signed_in["refresh_token"],
            "organization": organization["id"],
            "me": organization["member_id"],
        }
        self.born = time.monotonic()
        self.api("POST", "/auth/verify-email", token=mailed_token(address, "verify"))

    def api(self, verb, path, /, **body):
        reply = session.request(verb, f"{SERVER}/api/v1{path}", headers=self.headers, json=body or None, timeout=30)
        if not reply.ok:
            raise RuntimeError(f"setting up failed: {verb} {path} {body} answered {reply.text}")
        return reply.json() if "json" in reply.headers.get("Content-Type", "") else None

    def register(self, address, **fields):
        return self.api("POST", "/auth/register", email=address, password=PASSWORD, **fields)

    def create(self, path, body):
        return self.api("POST", path, **self.fill(body))["id"]

    def fill(self, value):
        if isinstance(value, dict):
            return {key: self.fill(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.fill(item) for item in value]
        named = isinstance(value, str) and re.fullmatch(r"<(\w+)>", value)
        return self.get(named[1]) if named and named[1] in NAMES else value

    def get(self, name):
        if name in FRESH:
            return FRESH[name]()
        if name in self.own:
            return self.own[name]
        if name not in self.made:
            self.made[name] = self.create(*CREATED[name]) if name in CREATED else getattr(self, name)()
        return self.made[name]

    def operator(self):
        subprocess.run([os.environ["BELFRY_BIN"], "admin", "operator", self.own["email"]], check=True, capture_output=True)

    def device(self):
        self.api("POST", "/auth/login", email=self.own["email"], password=PASSWORD)
        return next(device["id"] for device in self.api("GET", "/account/devices")["items"] if not device["is_current"])

    def invite(self, address):
        self.api("POST", "/invitations", email=address)
        return mailed_token(address, "join")

    def member(self):
        address = FRESH["new_email"]()
        return self.register(address, invitation_token=self.invite(address))["organization"]["member_id"]

    def invitation_token(self):
        return World().invite(self.own["email"])

    def verify_token(self):
        address = FRESH["new_email"]()
        self.register(address, org_name=FRESH["word"]())
        return mailed_token(address, "verify")

    def reset_token(self):
        self.api("POST", "/auth/forgot-password", email=self.own["email"])
        return mailed_token(self.own["email"], "reset")

    def totp_code(self):
        secret = base64.b32decode(self.api("POST", "/account/totp", password=PASSWORD)["secret"])
        digest = hmac.digest(secret, (int(time.time()) // 30).to_bytes(8, "big"), "sha1")
        at = digest[-1] & 15
        return f"{(int.from_bytes(digest[at : at + 4], 'big') & 0x7FFFFFFF) % 10**6:06}"

    def second_factor(self):
        self.api("POST", "/account/totp/enable", code=self.totp_code())

    def heartbeat(self):
        return self.create("/monitors", {"service_id": "<service>", "kind": "heartbeat"})

    def update(self):
        return self.api("POST", f"/incidents/{self.get('incident')}/updates", body="Still looking")["id"]

    def delivery(self):
        self.create("/channels", {"kind": "webhook", "name": "Broken", "url": f"{TARGET}/fail"})
        self.get("incident")
        return eventually("a failed delivery", lambda: self.api("GET", "/deliveries")["items"])[0]["id"]

    def domain_proof(self):
        record = self.api("GET", f"/pages/{self.get('status_page')}/domain")["records"][0]
        session.put(f"{TARGET}/{record['name']}", data=record["value"], timeout=30).raise_for_status()

    def subscription(self):
        url = self.api("POST", "/billing/checkout", plan_id="pro_monthly")["checkout_url"]
        checkout = re.search(r"cs_\w+", url)[0]
        paid = session.post(f"{os.environ['STRIPE_API_BASE']}/control/sessions/{checkout}/complete", json={}, timeout=30)
        paid.raise_for_status()
        self.api("GET", f"/billing/success?session_id={checkout}")

    def cancellation(self):
        self.get("subscription")
        self.api("POST", "/billing/cancel")


CREATED = {name: (path, bodies[0]) for path, (name, bodies) in COLLECTIONS.items()}
NAMES = {
    *FRESH, *CREATED, "email", "refresh_token", "organization", "me", "device", "member", "invitation_token",
    "verify_token", "reset_token", "totp_code", "update", "delivery",
}
