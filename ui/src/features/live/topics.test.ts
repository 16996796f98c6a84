import { expect, test } from "vitest";
import { EVERYTHING, outdatedBy } from "./topics";

test("whatever a plan counts refreshes the usage when it changes", () => {
  for (const noun of ["page", "service", "monitor", "subscriber", "member"]) {
    for (const verb of ["changed", "deleted"]) {
      expect(outdatedBy({ type: `${noun}.${verb}`, data: { id: "1" } })).toContainEqual([
        "billing",
      ]);
    }
  }
});

test("every change refreshes the audit log", () => {
  for (const type of ["incident.opened", "channel.deleted", "settings.changed", "resync"]) {
    expect(outdatedBy({ type, data: {} })).toContainEqual(["audit"]);
  }
});

test("editing or deleting an incident refreshes uptime", () => {
  for (const type of ["incident.updated", "incident.deleted"]) {
    expect(outdatedBy({ type, data: { id: "1" } })).toContainEqual(["uptime"]);
  }
});

test("an event of an unknown kind refreshes everything", () => {
  expect(outdatedBy({ type: "novelty.changed", data: {} })).toEqual(EVERYTHING);
});

test.each([
  ["maintenance.changed", "maintenance"],
  ["maintenance.deleted", "uptime"],
  ["template.deleted", "templates"],
  ["subscriber.imported", "subscribers"],
  ["page.changed", "pages"],
  ["schedule.changed", "overrides"],
  ["policy.deleted", "services"],
  ["integration.changed", "integrations"],
  ["probe.deleted", "probes"],
  ["credit.changed", "sms"],
  ["timeline.changed", "deliveries"],
])("%s refreshes %s, and not everything", (type, topic) => {
  const outdated = outdatedBy({ type, data: { id: "1" } });
  expect(outdated).toContainEqual([topic]);
  expect(outdated).not.toContainEqual(["members"]);
});
