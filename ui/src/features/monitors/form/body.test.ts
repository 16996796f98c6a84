// The form sends only its kind's settings, and leaves alone the secrets that it cannot show.
import { expect, test } from "vitest";
import { changes } from "../../../api/changes";
import { keyed } from "../../../components/form/items";
import { sameCheck, toBody, toCheck } from "./body";
import { type AssertionRow, BLANK, blankOf, carryOver, type MonitorValues } from "./values";

const token = { key: 0, name: "Authorization", value: null };
const saved: MonitorValues = { ...BLANK, url: "example.com", headers: [token], body: null };
const patch = (edit: Partial<MonitorValues>, before: Partial<MonitorValues> = {}) =>
  changes(toBody({ ...saved, ...before }), toBody({ ...saved, ...before, ...edit }));

test("only what changed is sent", () => {
  expect(patch({ interval_seconds: "90s", timeout_seconds: "10" })).toStrictEqual({
    interval_seconds: 90,
  });
});

test("adding a header keeps a hidden one, and a blank row is dropped", () => {
  const headers = [
    token,
    { key: 1, name: " Accept ", value: "*/*" },
    { key: 2, name: "", value: "" },
  ];
  expect(patch({ headers })).toStrictEqual({ headers: { Authorization: null, Accept: "*/*" } });
});

test("emptying the body clears it", () => {
  expect(patch({ body: "" })).toStrictEqual({ body: null });
});

test("a header named twice is refused", () => {
  const headers = [token, { key: 1, name: "authorization", value: "x" }];
  expect(() => patch({ headers })).toThrow("only once");
});

test("another kind's settings are neither sent nor refused", () => {
  expect(toCheck({ ...saved, kind: "domain", host: "example.com", url: "", port: "x" })).toEqual({
    kind: "domain",
    host: "example.com",
    url: "",
    timeout_seconds: 10,
    warn_before_expiry: true,
    min_validity_seconds: null,
  });
});

test.each([
  ["204", { expected_status: 204 }],
  ["200 - 299, 3XX 404", { accepted_statuses: ["200-299", "3xx", "404"] }],
  [" ", { expected_status: null, accepted_statuses: [] }],
])("the expected status %j is sent as %j", (expected_status, sent) => {
  expect(patch({ expected_status }, { expected_status: "200" })).toStrictEqual(sent);
});

test("the validity that must remain is in days unless it names a unit", () => {
  const sent = (min_validity_seconds: string) =>
    toCheck({ ...saved, min_validity_seconds }).min_validity_seconds;
  expect(["7", "48h", " "].map(sent)).toEqual([604_800, 172_800, null]);
  expect(() => sent("soon")).toThrow("7d or 48h");
});

test("a saved password stays until the scheme changes", () => {
  const basic = { authentication: "basic", username: "ana", password: null } as const;
  expect(patch({ username: "bo" }, basic)).toStrictEqual({ username: "bo" });
  expect(patch({ authentication: "bearer", bearer_token: " hush " }, basic)).toStrictEqual({
    username: null,
    password: null,
    bearer_token: "hush",
  });
  expect(() => patch({ authentication: "bearer" }, basic)).toThrow("Enter the token");
});

test("a port typed with the host wins over the port's own field", () => {
  const portOf = (host: string) => toCheck({ ...blankOf("tcp"), host, port: "25" }).port;
  expect(["db:5432", "[::1]:5432", "db", "::1"].map(portOf)).toEqual([
    undefined,
    undefined,
    25,
    25,
  ]);
});

test("an assertion sends only the parts that it shows", () => {
  const rows: AssertionRow[] = [
    { source: "header", property: " ETag ", comparison: "exists", value: "left over" },
    { source: "response_time", property: "left over", comparison: "less_than", value: "1.5s" },
  ];
  expect(patch({ assertions: rows.map(keyed) }).assertions).toStrictEqual([
    { source: "header", property: "ETag", comparison: "exists" },
    { source: "response_time", comparison: "less_than", value: "1500" },
  ]);
});

test("no place at all is refused, since the server would take it for the usual ones", () => {
  expect(patch({ locations: null }, { locations: ["server"] })).toStrictEqual({ locations: [] });
  expect(() => patch({ locations: [] })).toThrow("at least one place");
});

test("a heartbeat has a period or a cron expression", () => {
  const job = { ...blankOf("heartbeat"), cron: "0 3 * * *" };
  expect(toBody(job)).toMatchObject({ interval_seconds: 3600, cron: null, failure_threshold: 1 });
  const byCron = toBody({ ...job, schedule: "cron", interval_seconds: "" });
  expect(byCron.cron).toBe("0 3 * * *");
  expect(byCron).not.toHaveProperty("interval_seconds");
});

test("a change of kind takes the name along, and an address only where it means the same", () => {
  const typed = { ...saved, name: "Shop" };
  expect(carryOver(typed, blankOf("statuspage"))).toMatchObject({
    name: "Shop",
    url: "example.com",
    interval_seconds: "5m",
    headers: [],
  });
  expect(carryOver(typed, blankOf("domain"))).toMatchObject({ name: "Shop", url: "", host: "" });
});

test("a trial is outdated by what changes the check, and not by the name", () => {
  expect(sameCheck(saved, { ...saved, name: "Shop", interval_seconds: "5m" })).toBe(true);
  expect(sameCheck(saved, { ...saved, keyword: "well" })).toBe(false);
  expect(sameCheck(saved, { ...saved, url: "" })).toBe(false);
});
