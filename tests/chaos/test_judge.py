"""The judge passes a true record, and fails each doctored one."""

import unittest
from dataclasses import replace

import judge
from judge import FIRST, MAIL, OPENED, RESOLVED, SECOND, Fault, Message, Outage


def message(to: str, event: str = OPENED, at: float = 100, about=("Shop",)) -> Message:
    return Message(at, 0, to, f"{to}/{event}", event, frozenset(about))


def entry(kind: str, text: str = "") -> dict:
    return {"kind": kind, "text": text, "times": 1}


class Judged(unittest.TestCase):
    def assert_complains(self, complaints: list[str], words: str) -> None:
        self.assertEqual(len(complaints), 1, complaints)
        self.assertIn(words, complaints[0])


class Writes(Judged):
    allowed = {"/kept": {"a"}, "/deleted": {None}, "/unsure": {"b", None}}

    def test_a_write_without_an_answer_may_have_happened_or_not(self):
        self.assertEqual(judge.lost_writes(self.allowed, {"/kept": "a"}), [])
        self.assertEqual(judge.lost_writes(self.allowed, {"/kept": "a", "/unsure": "b"}), [])

    def test_a_lost_creation_renaming_or_deletion_is_found(self):
        self.assert_complains(judge.lost_writes(self.allowed, {}), "/kept")
        self.assert_complains(judge.lost_writes(self.allowed, {"/kept": "older"}), "/kept")
        self.assert_complains(judge.lost_writes(self.allowed, {"/kept": "a", "/deleted": "c"}), "/deleted")

    def test_a_run_without_writes_proves_nothing(self):
        self.assert_complains(judge.lost_writes({}, {}), "no write")


class Outages(Judged):
    incident = {"resolved_at": "2026-03-10T12:00:10Z"}
    timeline = [entry("opened"), entry("paged", "Shop, step 1: Ana"), entry("paged", "Shop, step 2: second")]
    outage = Outage("Shop", (1,), True, [incident], timeline)
    messages = [message(FIRST), message(MAIL, about=("Api", "Shop")), message(SECOND), message(FIRST, RESOLVED)]

    def complaints(self, **doctored) -> list[str]:
        return judge.mishandled(replace(self.outage, **doctored), self.messages)

    def test_a_digest_and_a_repeat_under_the_same_id_pass(self):
        self.assertEqual(judge.mishandled(self.outage, self.messages * 2), [])

    def test_a_missing_doubled_or_unfounded_incident_is_found(self):
        self.assert_complains(self.complaints(incidents=[]), "0 incidents")
        self.assert_complains(self.complaints(incidents=[self.incident] * 2), "2 incidents")
        self.assert_complains(self.complaints(may_open=(0,)), "1 incidents")

    def test_an_incident_that_stays_open_is_found(self):
        self.assert_complains(self.complaints(incidents=[{"resolved_at": None}]), "open incidents")

    def test_each_lost_message_is_found(self):
        for lost in self.messages:
            rest = [each for each in self.messages if each != lost]
            self.assert_complains(judge.mishandled(self.outage, rest), "has 0")

    def test_each_repeat_under_a_new_id_is_found(self):
        for each in self.messages:
            self.assert_complains(judge.mishandled(self.outage, [*self.messages, replace(each, id="new")]), "has 2")

    def test_a_page_that_is_renewed_is_found(self):
        renewed = [*self.messages, message(SECOND, "incident.escalated")]
        self.assert_complains(judge.mishandled(self.outage, renewed), "renewed")

    def test_each_doubled_or_skipped_step_is_found(self):
        for step in self.timeline:
            self.assert_complains(self.complaints(timeline=[*self.timeline, step]), "has 2")
            self.assert_complains(self.complaints(timeline=[each for each in self.timeline if each != step]), "has 0")

    def test_a_brief_outage_may_go_unseen_but_then_pages_nobody(self):
        self.assertEqual(judge.mishandled(Outage("Shop", (0, 1)), []), [])
        self.assert_complains(judge.mishandled(Outage("Shop", (0, 1)), [message(MAIL)]), "by mail")


class Repeats(Judged):
    def complaints(self, *faults: Fault) -> list[str]:
        return judge.needless_repeats([message(FIRST, at=115), message(FIRST)], list(faults), 3)

    def test_the_senders_death_or_any_freeze_explains_a_repeat(self):
        self.assertEqual(self.complaints(Fault(0, "kill", 100.1, 100.1)), [])
        self.assertEqual(self.complaints(Fault(1, "freeze", 90, 110)), [])

    def test_no_other_fault_does(self):
        self.assert_complains(self.complaints(), "again")
        for fault in (Fault(1, "kill", 100, 100), Fault(0, "kill", 104, 104), Fault(0, "freeze", 80, 95)):
            self.assert_complains(self.complaints(fault), "again")

    def test_a_third_copy_needs_a_fault_of_its_own(self):
        copies = [message(FIRST, at=at) for at in (100, 115, 130)]
        self.assert_complains(judge.needless_repeats(copies, [Fault(0, "kill", 100, 100)], 3), "again")


class Health(Judged):
    def complaints(self, incidents=(), downtime=0, statuses=("up",)) -> list[str]:
        uptime = {"days": [{"date": "2026-03-10", "downtime_seconds": downtime}]}
        results = [{"status": status, "error_message": "Timed out"} for status in statuses]
        return judge.false_outage("Shop", list(incidents), uptime, results)

    def test_any_trace_of_an_outage_is_found(self):
        self.assertEqual(self.complaints(), [])
        self.assert_complains(self.complaints(incidents=[{"cause": "Timed out"}]), "an incident")
        self.assert_complains(self.complaints(downtime=1), "downtime")
        self.assert_complains(self.complaints(statuses=("up", "down")), "a failure")

    def test_a_monitor_that_never_ran_proves_nothing(self):
        self.assert_complains(self.complaints(statuses=()), "no results")


class Streams(Judged):
    def complaints(self, *numbers: int) -> list[str]:
        return judge.broken_stream([(number, "page.changed") for number in numbers], 4, 7)

    def test_a_hole_a_repeat_an_early_end_or_a_resync_is_found(self):
        self.assertEqual(self.complaints(5, 6, 7), [])
        self.assert_complains(self.complaints(5, 7, 8), "in place of event 6")
        self.assert_complains(self.complaints(5, 5, 6, 7), "in place of event 6")
        self.assert_complains(self.complaints(5, 6), "ends at event 6")
        self.assert_complains(judge.broken_stream([(5, "resync")], 4, 5), "resync")


class Logs(Judged):
    def test_errors_and_panics_are_found_and_warnings_are_not(self):
        self.assertEqual(judge.logged_errors('{"level": "WARN", "message": "ERROR"}\n'), [])
        self.assert_complains(judge.logged_errors('{"level": "ERROR", "message": "a timer"}\n' * 2), "a timer")
        self.assert_complains(judge.logged_errors("thread 'main' panicked\n"), "panicked")
