// Counts, percentages and response times.

export const count = (amount: number, noun: string) =>
  `${amount.toLocaleString()} ${noun}${amount === 1 ? "" : "s"}`;

/** Rounds down: a service that had an outage never shows 100%. */
export function formatPercent(percent: number) {
  if (percent >= 100) return "100%";
  // Through whole thousandths, since 99.99 * 100 is a hair under 9999 in floating point.
  return `${(Math.floor(Math.round(percent * 1000) / 10) / 100).toFixed(2)}%`;
}

export const formatMillis = (ms: number) =>
  ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(2)} s`;

/** From `99.9`, `99,9` or `99.9 %`; null for anything else. */
export function parsePercent(input: string) {
  const match = /^(\d+(?:[.,]\d+)?)\s*%?$/.exec(input.trim());
  return match?.[1] ? Number(match[1].replace(",", ".")) : null;
}
