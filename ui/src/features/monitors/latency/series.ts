// Response times as the columns that a plot takes.
import type { Latency } from "../../../api/types";

/** Told apart by their dashes as well as their colours. The last is drawn on top. */
export const LINES = [
  { name: "p99_ms", label: "p99", colour: "--text-muted", dash: [2, 3] },
  { name: "p95_ms", label: "p95", colour: "--partial", dash: [6, 3] },
  { name: "p50_ms", label: "p50", colour: "--accent", dash: [] },
] as const;

/** Seconds, then a column per line. Periods without a check become gaps, not a line across them. */
export function toColumns({ points, period_seconds }: Pick<Latency, "points" | "period_seconds">) {
  const rows = points.flatMap((point, index) => {
    const time = Date.parse(point.started_at) / 1000;
    const next = points[index + 1];
    const isGap = next && Date.parse(next.started_at) / 1000 > time + period_seconds;
    return isGap
      ? [
          { time, point },
          { time: time + period_seconds, point: null },
        ]
      : [{ time, point }];
  });
  const lines = LINES.map(({ name }) => rows.map(({ point }) => point?.[name] ?? null));
  return [rows.map(({ time }) => time), ...lines] as [number[], ...(number | null)[][]];
}
