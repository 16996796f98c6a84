// Time without checks must not be drawn as if it had some.
import { expect, test } from "vitest";
import { toColumns } from "./series";

const at = (seconds: number) => ({
  started_at: new Date(seconds * 1000).toISOString(),
  passes: 1,
  failures: 0,
  p50_ms: 10,
  p95_ms: 20,
  p99_ms: 30,
  max_ms: 30,
});

test("a missing period breaks the lines", () => {
  const [times, p99] = toColumns({ period_seconds: 300, points: [at(0), at(300), at(1500)] });
  expect(times).toEqual([0, 300, 600, 1500]);
  expect(p99).toEqual([30, 30, null, 30]);
});
