"""Gets schemathesis's requests past authentication, unknown ids and the first check of their body.

Each operation is sent its valid requests, and then each of those with one value at an edge of its type. Of the
generated requests, one in four goes out as it is. The others lend a field or two to a valid request, since a
wholly random body is refused at its first field.
"""

import json
import os
import random
import re
import time

import peers
import schemathesis
from valid import BODIES, COLLECTIONS, NEEDS, OTHER_IDS, SPOILERS
from world import NAMES, World, stripe_signature

peers.require_isolation()

TEXTS = ["", "a\0b", "é\u202e😀" * 700]
TIMES = ["0000-01-01T00:00:00Z", "9999-12-30T00:00:00Z", "9999-12-31T23:59:59Z", "2999-12-31T23:59:59Z"]
DATES = ["0000-01-01", "9999-12-31"]
INTEGERS = [0, -(2**63), 2**63 - 1]
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
# Access tokens last 15 minutes.
WORLD_SECONDS = 600

calls = open("calls.jsonl", "a", buffering=1)
world = current = chance = None
# For each example, which of its operation's valid bodies it was made from.
bases = {}


def label(operation):
    return f"{operation.method.upper()} {operation.path.removeprefix('/api/v1')}"


def edges(value):
    if isinstance(value, bool):
        return []
    if isinstance(value, (int, float)):
        return INTEGERS
    if value in ("<now>", "<tomorrow>", "<next_week>") or re.match(r"\d{4}-.*T", value):
        return TEXTS + TIMES
    return TEXTS + DATES if re.match(r"\d{4}-", value) else TEXTS


def at_edges(value, seen, path=()):
    """Copies of `value` that each have one leaf at an edge. Leaves whose path is in `seen` are passed over."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from ({**value, key: edge} for edge in at_edges(item, seen, (*path, key)))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from ([*value[:index], edge, *value[index + 1 :]] for edge in at_edges(item, seen, (*path, index)))
    elif (path, str(value)) not in seen:
        seen.add((path, str(value)))
        yield from edges(value)


def edge_queries(operation):
    for parameter in operation.query:
        name = parameter.name
        if name in ("from", "to"):
            values = DATES if parameter.definition["schema"].get("format") == "date" else TIMES
            yield from ({"from": value, "to": value} for value in values if name == "to")
        elif name.endswith("_id"):
            values = [f"<{name.removesuffix('_id')}>"]
        else:
            values = {"limit": [1, *INTEGERS], "sla_target": [0, 100, "NaN", "inf"]}.get(name, TEXTS)
        yield from ({name: value} for value in values)


@schemathesis.hook
def before_add_examples(context, examples):
    operation = context.operation
    media_type = next((body.media_type for body in operation.body), None)
    bodies = BODIES.get(label(operation), [{}] if media_type else [])

    def add(base=0, query=None, **body):
        case = operation.Case(query=query or {}, **body, **({"media_type": media_type} if body else {}))
        examples.append(case)
        bases[case.id] = base

    plain = {"body": bodies[0]} if bodies else {}
    seen = set()
    if not bodies:
        add()
    for index, body in enumerate(bodies):
        add(index, body=body)
    for index, body in enumerate(bodies):
        for edge in at_edges(body, seen):
            add(index, body=edge)
    for query in edge_queries(operation):
        add(query=query, **plain)


def with_real_ids(value, field=""):
    if isinstance(value, dict):
        return {key: with_real_ids(item, key) for key, item in value.items()}
    if isinstance(value, list):
        return [with_real_ids(item, field) for item in value]
    name = re.sub(r"_ids?$", "", field)
    name = {"member": "me", "depends_on": "service"}.get(name, name)
    return f"<{name}>" if name in NAMES and isinstance(value, str) and UUID.fullmatch(value) else value


def ground(case, bodies):
    """Makes a generated request nearly valid, and says which of `bodies` it now resembles."""
    case.query = with_real_ids(dict(case.query or {}))
    if not (isinstance(case.body, dict) and isinstance(bodies[0], dict)):
        return 0
    fields = chance.sample(sorted(case.body), min(len(case.body), chance.choice([1, 1, 2])))
    fitting = [index for index, body in enumerate(bodies) if fields and fields[0] in body]
    index = chance.choice(fitting or [0])
    case.body = bodies[index] | with_real_ids({field: case.body[field] for field in fields})
    return index


@schemathesis.hook
def before_call(context, case, kwargs):
    global world, current, chance
    operation = label(case.operation)
    verb, path = operation.split()
    if operation != current:
        # Reads share a world with the writes beside them, so that they have odd data to show.
        is_related = current and current.split("/")[1] == operation.split("/")[1]
        if world and is_related and not path.startswith(("/account", "/billing")):
            world.made = {name: made for name, made in world.made.items() if name in ("operator", "subscription")}
        else:
            world = None
        current, chance = operation, random.Random(f"{os.environ['FUZZ_SEED']} {operation}")
    if world is None or time.monotonic() - world.born > WORLD_SECONDS:
        world = World()
    if path.startswith("/admin/"):
        world.get("operator")
    if operation in NEEDS:
        world.get(NEEDS[operation])

    is_raw = case.id not in bases and chance.random() < 0.25
    base = bases.get(case.id, 0)
    if case.id not in bases and not is_raw:
        base = ground(case, BODIES.get(operation, [{}]))
    case.body, case.query = world.fill(case.body), world.fill(dict(case.query or {}))

    collection, has_id, rest = path.partition("/{id}")
    if has_id and not is_raw:
        if verb == "PATCH" and not rest and base:
            target = world.create(collection, COLLECTIONS[collection][1][base])
        else:
            target = world.get(OTHER_IDS.get(path) or OTHER_IDS.get(collection) or COLLECTIONS[collection][0])
        case.path_parameters = {"id": target}
    case.headers = {**(case.headers or {}), **world.headers}
    if operation == "POST /billing/webhook" and isinstance(case.body, dict) and not is_raw:
        case.body = json.dumps(case.body).encode()
        case.headers["Stripe-Signature"] = stripe_signature(case.body)


@schemathesis.hook
def after_call(context, case, response):
    global world
    operation, status = label(case.operation), response.status_code
    request = response.request
    body = request.body.decode(errors="replace") if isinstance(request.body, bytes) else request.body
    reply = response.content[:500].decode(errors="replace") if status >= 400 else None
    print(json.dumps(dict(operation=operation, status=status, url=request.url, body=body, reply=reply)), file=calls)
    if status // 100 != 2:
        return
    if operation in SPOILERS:
        world = None
    elif operation.startswith("DELETE") or operation.endswith(("/end", "/verify-email")):
        world.made = {name: made for name, made in world.made.items() if name == "operator"}
