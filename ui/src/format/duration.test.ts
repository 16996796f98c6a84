// Durations are read as people type them, and shown so that they can be typed back.
import { expect, test } from "vitest";
import { formatDuration, parseDuration, parseMillis } from "./duration";

test.each([
  ["90", 90],
  ["90s", 90],
  [" 5M ", 300],
  ["1.5 min", 90],
  ["1h30m", 5400],
  ["1 hour 5 seconds", 3605],
  ["2d", 172_800],
])("%j is %i seconds", (text, seconds) => {
  expect(parseDuration(text)).toBe(seconds);
});

test.each(["", "soon", "-5s", "500ms", "1m 30", "m", "1,5m", "5 months"])(
  "%j is refused",
  (text) => {
    expect(parseDuration(text)).toBeNull();
  },
);

test("an exact duration reads back as itself", () => {
  for (let seconds = 0; seconds < 200_000; seconds += 97) {
    expect(parseDuration(formatDuration(seconds))).toBe(seconds);
  }
});

test("a rough duration keeps its largest units", () => {
  expect(formatDuration(3725, 2)).toBe("1h 2m");
  expect(formatDuration(86_405, 2)).toBe("1d");
});

test("a server clock that runs ahead gives no negative duration", () => {
  expect(formatDuration(-3)).toBe("0s");
});

test("a response time is read in milliseconds unless it says seconds", () => {
  const typed = ["800", " 800 MS ", "1.5s", "2m", "-1", ""];
  expect(typed.map(parseMillis)).toEqual([800, 800, 1500, null, null, null]);
});
