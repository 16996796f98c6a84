// Which plan lifts a limit, and what a lower one would take away.
import { expect, test } from "vitest";
import type { Limits, Plan } from "../../api/types";
import { losses, refusal } from "./limits";

const free: Limits = { pages: 1, members: 1, min_interval_seconds: 300, history_days: 30 };
const pro: Limits = { pages: 5, members: 3, min_interval_seconds: 60, features: ["channels"] };
const plans: Plan[] = [
  { id: "free", name: "Free", limits: free },
  { id: "pro", name: "Pro", limits: pro },
  { id: "team", name: "Team", limits: { ...pro, pages: null } },
];

test("the offer names the lowest plan with room, if there is one", () => {
  expect(refusal(plans, "free", "pages", 0)).toBeNull();
  expect(refusal(plans, "free", "pages", 1)).toBe(
    "The Free plan allows 1 status page. Upgrade to Pro to lift this limit.",
  );
  expect(refusal(plans, "free", "pages", 5)).toContain("Upgrade to Team");
  expect(refusal(plans, "pro", "members", 3)).toBe("The Pro plan allows 3 members.");
  expect(refusal(plans, "free", "channels", 0)).toContain(
    "does not include webhook and chat channels",
  );
  expect(refusal(plans, "pro", "sla_badge", 0)).toBe(
    "The Pro plan does not include the SLA badge.",
  );
});

test("a downgrade lists only what is over its limits", () => {
  const one = { used: 1, limit: null };
  const usage = {
    pages: { used: 3, limit: 5 },
    services_per_page: one,
    monitors_per_service: one,
    subscribers: one,
    members: one,
  };
  expect(losses({ limits: pro, usage }, free)).toEqual([
    "Room for 1 status page, and you have 3: the newest pause",
    "Channels pause",
    "Monitors are checked at most every 5m",
    "Incidents resolved over 30 days ago are hidden",
  ]);
  expect(losses({ limits: pro, usage }, pro)).toEqual([]);
});
