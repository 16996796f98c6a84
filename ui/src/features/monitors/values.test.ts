// Editing a monitor leaves alone the secrets that its form cannot show.
import { expect, test } from "vitest";
import { changes } from "../../api/changes";
import { BLANK, type MonitorValues, toBody } from "./values";

const token = { key: 0, name: "Authorization", value: null };
const saved: MonitorValues = { ...BLANK, url: "example.com", headers: [token], body: null };
const patch = (edit: Partial<MonitorValues>) =>
  changes(toBody(saved), toBody({ ...saved, ...edit }));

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
