// Durations as people type and read them.

const UNITS = [
  { symbol: "d", seconds: 86_400, spelling: /^(d|days?)$/ },
  { symbol: "h", seconds: 3_600, spelling: /^(h|hrs?|hours?)$/ },
  { symbol: "m", seconds: 60, spelling: /^(m|mins?|minutes?)$/ },
  { symbol: "s", seconds: 1, spelling: /^(s|secs?|seconds?)$/ },
];

/** Whole seconds from `90`, `90s`, `1.5 min` or `1h 30m`; null for anything else. */
export function parseDuration(input: string): number | null {
  const text = input.trim().toLowerCase();
  if (/^\d+$/.test(text)) return Number(text);

  const part = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;
  if (text === "" || text.replace(part, "") !== "") return null;
  let total = 0;
  for (const [, amount, name = ""] of text.matchAll(part)) {
    const unit = UNITS.find(({ spelling }) => spelling.test(name));
    if (!unit) return null;
    total += Number(amount) * unit.seconds;
  }
  return Math.round(total);
}

/** Exact by default; `precision` keeps only that many units, counted from the largest. */
export function formatDuration(seconds: number, precision = UNITS.length): string {
  let rest = Math.max(0, Math.floor(seconds));
  const parts = UNITS.map((unit) => {
    const amount = Math.floor(rest / unit.seconds);
    rest %= unit.seconds;
    return amount > 0 ? `${amount}${unit.symbol}` : "";
  });
  const largest = parts.findIndex(Boolean);
  if (largest < 0) return "0s";
  return parts
    .slice(largest, largest + precision)
    .filter(Boolean)
    .join(" ");
}

/** Like `parseDuration` for a field that is counted in `unit` seconds, which a bare number is too. */
export function parseWhole(input: string, unit: number): number | null {
  const seconds = /^\s*\d+\s*$/.test(input) ? Number(input) * unit : parseDuration(input);
  return seconds !== null && seconds % unit === 0 ? seconds / unit : null;
}

/** Whole milliseconds from `800`, `800 ms` or `1.5s`; null for anything else. */
export function parseMillis(input: string): number | null {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)\s*(ms|s)?$/.exec(input.trim().toLowerCase()) ?? [];
  return amount === undefined ? null : Math.round(Number(amount) * (unit === "s" ? 1000 : 1));
}

export const formatMinutes = (minutes: number) => (minutes ? formatDuration(minutes * 60) : "0m");
