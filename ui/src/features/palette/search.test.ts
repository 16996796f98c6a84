import { expect, test } from "vitest";
import { search } from "./search";

const groups = [
  { heading: "Incidents", commands: [{ label: "Café API is down" }] },
  {
    heading: "Monitors",
    commands: [{ label: "Health", detail: "api.example.com" }, { label: "API" }],
  },
];
const found = (typed: string) =>
  search(groups, typed).flatMap(({ commands }) => commands.map(({ label }) => label));

test("the closest match comes first, whatever its group", () => {
  expect(found("api")).toEqual(["API", "Health", "Café API is down"]);
});

test("words match in any order, case and accent, and all must match", () => {
  expect(found(" DOWN cafe ")).toEqual(["Café API is down"]);
  expect(found("down health")).toEqual([]);
});

test("with nothing typed, the order stays", () => {
  expect(found("")).toEqual(["Café API is down", "Health", "API"]);
});
