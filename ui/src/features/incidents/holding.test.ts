// What each state of paging is called.
import { expect, test } from "vitest";
import { holdingOf, type Paging } from "./holding";

const NOW = "2026-03-01T03:00:00Z";
const NOBODY: Paging = {
  acknowledged_at: null,
  acknowledged_by: null,
  assignee_id: null,
  held_reason: null,
  paged_at: NOW,
  paged_member_ids: [],
  snoozed_until: null,
};
const holding = (paging: Partial<Paging>) =>
  holdingOf({ ...NOBODY, ...paging }, (id) => (id === "gone" ? undefined : id));

test("a page without an answer is trouble, even once it is assigned", () => {
  expect(holding({ assignee_id: "Bo", paged_member_ids: ["Bo"] })).toMatchObject({
    label: "Assigned to Bo, no answer yet",
    tone: "major",
  });
});

test("those paged are named, and the rest are counted", () => {
  const paged = (...paged_member_ids: string[]) => holding({ paged_member_ids }).detail;
  expect(paged("Ana", "Bo")).toBe("Paged Ana and Bo");
  expect(paged("Ana", "gone", "Bo", "Cy", "Di")).toBe("Paged Ana, Bo, Cy, and 2 more");
  expect(paged("gone")).toBe("Paged 1 person");
});

test("a snooze is not mistaken for an acknowledgement, and a hold gives its reason", () => {
  const snoozed = { acknowledged_at: NOW, acknowledged_by: "Ana", snoozed_until: NOW };
  expect(holding(snoozed).label).toMatch(/^Snoozed by Ana until /);
  expect(holding({ held_reason: "maintenance" }).detail).toMatch(/maintenance/);
});
