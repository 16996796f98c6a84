"""Starts a server and its peers, runs schemathesis against it, and judges the run. See scripts/api-fuzz."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers
import requests
from world import SERVER, WEBHOOK_SECRET

HERE = Path(__file__).resolve().parent
OUT_OF_REACH = {"POST /auth/sso": "it needs a sign-on provider"}


def settings(folder, database_url, stripe):
    return {
        "BELFRY_LISTEN": SERVER.removeprefix("http://"),
        "BELFRY_DATA_DIR": str(folder / "data"),
        "BELFRY_DATABASE_URL": database_url,
        "BELFRY_MODE": "hosted",
        "BELFRY_PLANS_FILE": str(HERE / "plans.toml"),
        "BELFRY_RATE_LIMITS": "off",
        "BELFRY_ALLOW_TARGETS": "127.0.0.0/8",
        "BELFRY_DNS_SERVERS": f"127.0.0.1:{peers.DNS_PORT}",
        "BELFRY_RDAP_BOOTSTRAP_URL": peers.TARGET,
        "BELFRY_LOG": "warn",
        "STRIPE_API_BASE": stripe,
        "STRIPE_SECRET_KEY": "sk_test_fuzz",
        "STRIPE_WEBHOOK_SECRET": WEBHOOK_SECRET,
        "STRIPE_PRO_MONTHLY_PRICE_ID": "price_pro_monthly",
        "STRIPE_PRO_YEARLY_PRICE_ID": "price_pro_yearly",
        "STRIPE_SMS_PACK_PRICE_ID": "price_sms_pack",
        "TWILIO_API_BASE": peers.TARGET,
        "TWILIO_ACCOUNT_SID": "ACfuzz",
        "TWILIO_AUTH_TOKEN": "fuzz",
        "TWILIO_FROM": "+15555550100",
    }


def fetch_document(server, log):
    for _ in range(300):
        if server.poll() is not None:
            break
        try:
            return requests.get(f"{SERVER}/api/openapi.json", timeout=10).json()
        except requests.ConnectionError:
            time.sleep(0.1)
    sys.exit(f"error: the server did not start:\n{log.read_text()}")


def judge(operations, folder):
    """Prints what the run reached, and returns its faults beyond those that schemathesis reports."""
    calls = [json.loads(line) for line in (folder / "calls.jsonl").read_text().splitlines()]
    accepted = [call for call in calls if call["status"] // 100 == 2]
    broken = sum(call["status"] >= 500 for call in calls)
    missed = operations - {call["operation"] for call in accepted}
    print(f"\n{len(calls)} requests: {len(accepted)} answered 2xx, and {broken} answered 5xx.")
    print(f"{len(operations) - len(missed)} of {len(operations)} operations answered 2xx.")
    for operation in sorted(missed & OUT_OF_REACH.keys()):
        print(f"Only refusals are tested of {operation}: {OUT_OF_REACH[operation]}.")
    faults = [f"{operation} never answered 2xx" for operation in sorted(missed - OUT_OF_REACH.keys())]
    logged = re.findall(r"(?:ERROR|panicked at) .*", (folder / "server.log").read_text(errors="replace"))
    return faults + [f"the server logged: {line[:300]}" for line in dict.fromkeys(logged)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("belfry")
    parser.add_argument("--database-url", default="")
    parser.add_argument("--examples", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default=".")
    options = parser.parse_args()
    peers.require_isolation()
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    peers.start()

    folder = Path(tempfile.mkdtemp(prefix="belfry-api-fuzz."))
    log = folder / "server.log"
    (folder / "calls.jsonl").touch()
    stand_in = subprocess.Popen(
        ["node", HERE.parent / "stripe/server.mjs"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    environment = settings(folder, options.database_url, stand_in.stdout.readline().strip())
    # In its own folder and with only these variables, it sees none of the developer's settings.
    server = subprocess.Popen([options.belfry, "serve"], env=environment, cwd=folder, stderr=log.open("w"))
    try:
        document = fetch_document(server, log)
        document["paths"] = {path: item for path, item in document["paths"].items() if re.search(options.only, path)}
        if not document["paths"]:
            sys.exit(f"error: no path matches {options.only}")
        (folder / "openapi.json").write_text(json.dumps(document))
        fuzzer = subprocess.run(
            [sys.executable, "-B", "-m", "schemathesis.cli", "--config-file", HERE / "schemathesis.toml"]
            + ["run", "openapi.json", "--url", SERVER]
            + ["--max-examples", str(options.examples), "--seed", str(options.seed)],
            cwd=folder,
            env=environment
            | {
                "PATH": os.environ["PATH"],
                "PYTHONPATH": str(HERE),
                "PYTHONHASHSEED": "0",
                "SCHEMATHESIS_HOOKS": "hooks",
                "BELFRY_BIN": options.belfry,
                "FUZZ_SEED": str(options.seed),
            },
        )
        survived = server.poll() is None
    finally:
        for process in server, stand_in:
            process.terminate()
            process.wait()

    paths = document["paths"].items()
    faults = judge({f"{verb.upper()} {path.removeprefix('/api/v1')}" for path, item in paths for verb in item}, folder)
    if fuzzer.returncode:
        faults.append("schemathesis failed, as it says above")
    if not survived:
        faults.append("the server exited")
    for fault in faults:
        print(f"FAILED: {fault}")
    if faults:
        sys.exit(f"Every request is in {folder}/calls.jsonl, beside the server's log.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
