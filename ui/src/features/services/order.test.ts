// Services keep to their groups when they move.
import { expect, test } from "vitest";
import { move, type Step, toBlocks } from "./order";

const blocks = toBlocks([
  { id: "docs", position: 3, group_name: null },
  { id: "api", position: 0, group_name: "Core" },
  { id: "site", position: 1, group_name: null },
  { id: "auth", position: 2, group_name: "Core" },
]);

function moved(id: string, step: Step) {
  const block = blocks.find(
    (each) => each.group === id || each.services.some((service) => service.id === id),
  );
  if (!block) throw new Error(`No ${id}`);
  return move(blocks, block, block.services.find((service) => service.id === id) ?? null, step);
}

test("a group sits where its first service is", () => {
  expect(blocks.map(({ services }) => services.map(({ id }) => id))).toEqual([
    ["api", "auth"],
    ["site"],
    ["docs"],
  ]);
});

test("a grouped service moves only within its group", () => {
  expect(moved("auth", -1)).toEqual(["auth", "api", "site", "docs"]);
  expect(moved("auth", 1)).toBeNull();
});

test("a lone service steps over a whole group", () => {
  expect(moved("site", -1)).toEqual(["site", "api", "auth", "docs"]);
  expect(moved("docs", 1)).toBeNull();
});

test("a group moves as one", () => {
  expect(moved("Core", 1)).toEqual(["site", "api", "auth", "docs"]);
  expect(moved("Core", -1)).toBeNull();
});
