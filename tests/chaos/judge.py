"""The invariants, as pure functions from what was recorded to a list of complaints."""

import json
from collections import defaultdict
from dataclasses import dataclass, field

# Who is paged: a webhook and a member's mail at a policy's first step, and another webhook at its second.
FIRST, MAIL, SECOND = "first", "mail", "second"
OPENED, RESOLVED = "incident.opened", "incident.resolved"
# What a process had written before its end can be read a little after it.
STRAGGLE = 2


@dataclass
class Fault:
    node: int
    kind: str
    began: float
    ended: float


@dataclass(frozen=True)
class Message:
    at: float
    node: int
    to: str
    # Its webhook-id or Message-ID.
    id: str
    event: str
    # The names of services: several in a digest.
    about: frozenset[str]

    def is_page_of(self, name: str, to: str) -> bool:
        return self.event == OPENED and self.to == to and name in self.about


@dataclass
class Outage:
    """One target's only outage. The last two fields are what the server says afterwards."""

    name: str
    # How many incidents it may have: (1,) if it was held until confirmed, (0,) if it was too short to be.
    may_open: tuple[int, ...]
    must_escalate: bool = False
    incidents: list[dict] = field(default_factory=list)
    timeline: list[dict] = field(default_factory=list)


def lost_writes(allowed: dict[str, set], stored: dict[str, str]) -> list[str]:
    """`allowed` has the names that each object may have, and None if it may be gone."""
    if not allowed:
        return ["no write was accepted"]
    return [
        f"a write was lost: {path} is {stored.get(path)!r}, not one of {names}"
        for path, names in allowed.items()
        if stored.get(path) not in names
    ]


def false_outage(name: str, incidents: list[dict], uptime: dict, results: list[dict]) -> list[str]:
    """For a target that has passed every check."""
    found = [f"an incident ({incident['cause']})" for incident in incidents]
    found += [f"downtime on {day['date']}" for day in uptime["days"] if day["downtime_seconds"]]
    found += [f"a failure ({result['error_message']})" for result in results if result["status"] == "down"]
    if not results:
        found.append("no results")
    return [f"{name} was always healthy, but has {what}" for what in found]


def mishandled(outage: Outage, messages: list[Message]) -> list[str]:
    """For an outage that is over: one incident, each step taken once, and each message sent under one id."""
    name = outage.name
    if len(outage.incidents) not in outage.may_open:
        return [f"{name} has {len(outage.incidents)} incidents"]

    def entries(kind: str, words: str = "") -> int:
        return sum(entry["times"] for entry in outage.timeline if entry["kind"] == kind and words in entry["text"])

    def sent(event: str, to: str) -> int:
        return len({each.id for each in messages if name in each.about and (each.event, each.to) == (event, to)})

    opened = len(outage.incidents)
    escalated = int(outage.must_escalate or entries("paged", ", step 2:") > 0)
    counts = [
        ("open incidents", sum(not incident["resolved_at"] for incident in outage.incidents), 0),
        ("openings in its timeline", entries("opened"), opened),
        ("first steps", entries("paged", ", step 1:"), opened),
        ("second steps", entries("paged", ", step 2:"), escalated),
        ("pages by mail", sent(OPENED, MAIL), opened),
        ("pages by webhook", sent(OPENED, FIRST), opened),
        ("pages at the second step", sent(OPENED, SECOND), escalated),
        ("renewed pages", sent("incident.escalated", FIRST) + sent("incident.escalated", SECOND), 0),
        ("recoveries by webhook", sent(RESOLVED, FIRST), opened),
    ]
    return [f"{name} has {count} {what}, not {wanted}" for what, count, wanted in counts if count != wanted]


def repeated(messages: list[Message]) -> list[Message]:
    """Each copy of a message that another copy followed."""
    copies = defaultdict(list)
    for message in sorted(messages, key=lambda message: message.at):
        copies[message.id].append(message)
    return [copy for same in copies.values() for copy in same[:-1]]


def needless_repeats(messages: list[Message], faults: list[Fault], in_flight: float) -> list[str]:
    """A message may come again if its own sender was killed within `in_flight` seconds of its arrival, or
    if any node was frozen then, which may have held the lock that its sender needed."""

    def explains(fault: Fault, copy: Message) -> bool:
        is_near = fault.began <= copy.at + in_flight and fault.ended >= copy.at - STRAGGLE
        return is_near and (fault.kind == "freeze" or fault.node == copy.node)

    return [
        f"{copy.event} of {', '.join(copy.about)} reached {copy.to} again ({copy.id}), with no fault to explain it"
        for copy in repeated(messages)
        if not any(explains(fault, copy) for fault in faults)
    ]


def broken_stream(events: list[tuple[int, str]], after: int, last: int) -> list[str]:
    """A stream that began `after` one event must have each once and in order, up to `last` at least."""
    for wanted, (number, kind) in enumerate(events, after + 1):
        if number != wanted or kind == "resync":
            return [f"the stream has {kind} {number} in place of event {wanted}"]
    reached = after + len(events)
    return [f"the stream ends at event {reached}, before {last}"] if reached < last else []


def logged_errors(log: str) -> list[str]:
    """Errors, and what is not a log line at all, such as a panic. Each is given once."""
    found = {}
    for line in log.splitlines():
        try:
            entry = json.loads(line)
            if entry["level"] == "ERROR":
                found[f"{entry.get('message')}: {entry.get('error')}"] = None
        except (ValueError, KeyError, TypeError):
            found[line] = None
    return list(found)
