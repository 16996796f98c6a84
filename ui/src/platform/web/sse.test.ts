// The event parser gives the same messages however the text is cut.
import { expect, test } from "vitest";
import { createSseParser } from "./sse";

test.each(["\n", "\r\n", "\r"])("lines ending in %j can be cut anywhere", (end) => {
  const lines = [
    ": hello",
    "",
    "id: 7",
    "event: a.b",
    "data: x: 1",
    "data:y",
    "",
    "data: z",
    "",
    "",
  ];
  const text = lines.join(end);
  for (let cut = 0; cut <= text.length; cut++) {
    const parse = createSseParser();
    expect([...parse(text.slice(0, cut)), ...parse(text.slice(cut))]).toEqual([
      { id: "7", type: "a.b", data: "x: 1\ny" },
      { id: "7", type: "message", data: "z" },
    ]);
  }
});

test("a message waits for its blank line", () => {
  const parse = createSseParser();
  expect(parse("id: 1\ndata: {}\n")).toEqual([]);
  expect(parse("\n")).toHaveLength(1);
});

test("a Unicode line separator is data", () => {
  expect(createSseParser()("data: a\u2028b\n\n")[0]?.data).toBe("a\u2028b");
});
