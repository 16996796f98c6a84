// Draws response times with uPlot, in the theme's colours.
import "uplot/dist/uPlot.min.css";
import { useEffect, useSyncExternalStore } from "react";
import uPlot from "uplot";
import type { Latency } from "../../../api/types";
import { useWidth } from "../../../components/useWidth";
import { formatMillis } from "../../../format/numbers";
import { formatTime } from "../../../format/time";
import { LINES, toColumns } from "./series";

const HEIGHT = 190;
const dark = matchMedia("(prefers-color-scheme: dark)");
const hours = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });
const days = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });

function watchTheme(changed: () => void) {
  dark.addEventListener("change", changed);
  return () => dark.removeEventListener("change", changed);
}

const token = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(name);
const seconds = (instant: string) => Date.parse(instant) / 1000;

interface Props {
  latency: Latency & { from: string; to: string };
  marked?: string;
  /** Hears the start of the period under the pointer, in seconds. */
  onPoint(time: number | undefined): void;
}

/** A red foot under each period with a failure, and the marked instant's line. */
function drawMarks(plot: uPlot, { points, period_seconds }: Latency, marked?: string) {
  const { ctx, bbox } = plot;
  const x = (time: number) =>
    Math.min(bbox.left + bbox.width, Math.max(bbox.left, plot.valToPos(time, "x", true)));
  const pixel = devicePixelRatio;
  ctx.save();
  ctx.fillStyle = token("--major");
  for (const { started_at } of points.filter(({ failures }) => failures > 0)) {
    const left = x(seconds(started_at));
    const width = Math.max(2 * pixel, x(seconds(started_at) + period_seconds) - left);
    ctx.fillRect(left, bbox.top + bbox.height - 6 * pixel, width, 6 * pixel);
  }
  ctx.fillStyle = token("--text");
  if (marked) {
    const at = Math.round(x(seconds(marked)));
    ctx.fillRect(at, bbox.top, pixel, bbox.height);
    ctx.font = `${11 * pixel}px ${token("--font")}`;
    ctx.textAlign = "center";
    ctx.textBaseline = "bottom";
    ctx.fillText(hours.format(new Date(marked)), at, bbox.top - 2 * pixel);
  }
  ctx.restore();
}

function optionsFor({ latency, marked, onPoint }: Props, width: number): uPlot.Options {
  const axis = {
    stroke: token("--text-muted"),
    font: `11px ${token("--font")}`,
    ticks: { show: false },
  };
  const label = (time: number, step: number) => (step < 86_400 ? hours : days).format(time * 1000);
  const isLong = seconds(latency.to) - seconds(latency.from) > 2 * 86_400;
  return {
    width,
    height: HEIGHT,
    padding: [marked ? 18 : 10, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    scales: {
      x: { range: [seconds(latency.from), seconds(latency.to)] },
      y: { range: (_plot, _least, most) => [0, Math.max(most ?? 0, 10) * 1.1] },
    },
    axes: [
      {
        ...axis,
        size: 28,
        space: 80,
        grid: { show: false },
        ...(isLong && { incrs: [1, 2, 7, 14].map((each) => each * 86_400) }),
        values: (_plot, times, _axis, _space, step) => times.map((time) => label(time, step)),
      },
      {
        ...axis,
        size: 56,
        grid: { stroke: token("--border"), width: 1 },
        values: (_plot, values) => values.map(formatMillis),
      },
    ],
    series: [
      {},
      ...LINES.map(({ colour, dash }) => ({
        stroke: token(colour),
        width: 1.5,
        dash: dash.map((length) => length * devicePixelRatio),
        // A period with no neighbour has no line, so it gets a dot.
        points: {
          show: false,
          size: 5,
          fill: token(colour),
          filter: ({ data }: uPlot, series: number) =>
            Array.from(data[series] ?? []).flatMap((value, index, all) =>
              value != null && all[index - 1] == null && all[index + 1] == null ? [index] : [],
            ),
        },
      })),
    ],
    hooks: {
      draw: [(plot) => drawMarks(plot, latency, marked)],
      setCursor: [
        ({ cursor, data }) => onPoint(cursor.idx == null ? undefined : data[0][cursor.idx]),
      ],
    },
  };
}

export function Plot({ latency, marked, onPoint }: Props) {
  const [element, width] = useWidth();
  const isDark = useSyncExternalStore(watchTheme, () => dark.matches);

  // biome-ignore lint/correctness/useExhaustiveDependencies: a canvas must be drawn again in a new theme.
  useEffect(() => {
    if (!element.current || width === 0) return;
    const plot = new uPlot(
      optionsFor({ latency, marked, onPoint }, width),
      toColumns(latency),
      element.current,
    );
    return () => plot.destroy();
  }, [latency, marked, onPoint, width, isDark]);

  const mark = marked ? `, with a line at ${formatTime(marked)}` : "";
  return (
    <div
      ref={element}
      className="latency-plot"
      style={{ height: HEIGHT }}
      role="img"
      aria-label={`Response times from ${formatTime(latency.from)} to ${formatTime(latency.to)}${mark}`}
    />
  );
}
