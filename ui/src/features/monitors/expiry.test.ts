// An expiry stands out from 30 days before it.
import { expect, test } from "vitest";
import { remaining } from "./expiry";

const expiry = { kind: "domain", name: "example.com", expires_at: "2030-03-01T00:00:00Z" } as const;

test.each([
  [30.5, "expires in 30 days", undefined],
  [30, "expires in 30 days", "degraded"],
  [1.9, "expires in 1 day", "degraded"],
  [0.5, "expires within a day", "degraded"],
  [0, "has expired", "major"],
])("%s days before the end, it %s", (days, text, tone) => {
  const now = Date.parse(expiry.expires_at) - days * 86_400_000;
  expect(remaining(expiry, now)).toEqual({ text, tone });
});
