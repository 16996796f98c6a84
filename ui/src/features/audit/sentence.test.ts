// Every action reads as a sentence, including those that a newer server adds.
import { expect, test } from "vitest";
import { sentence } from "./sentence";

test.each([
  ["monitor.updated", "100% up", "changed the monitor 100% up"],
  ["api_key.created", "CI", "created the API key CI"],
  ["member.made_admin", "bo@example.com", "made bo@example.com an admin"],
  ["billing.plan_changed", "team_yearly", "changed the plan to Team yearly"],
  ["billing.checkout_opened", "free", "opened the payment page"],
  ["page.branded", "Acme", "changed the branding of the status page Acme"],
  ["subscriber.imported", "3 to Acme", "imported subscribers: 3 to Acme"],
  ["template.created", "Outage", "created the template Outage"],
  ["escalation_policy.deleted", "Nights", "deleted the escalation policy Nights"],
])("%s", (action, name, text) => {
  const { before, subject, after } = sentence(action, name);
  expect(before + subject + after).toBe(text);
});
