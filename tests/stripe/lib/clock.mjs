// The movable clock, in Unix seconds, and calendar arithmetic on it.

export const HOUR = 3600;
export const DAY = 24 * HOUR;

let frozen = null;
let offset = 0;

export const now = () => frozen ?? Math.floor(Date.now() / 1000) + offset;

export function freeze(time) {
  frozen = time;
}

export function move(seconds) {
  if (frozen === null) offset += seconds;
  else frozen += seconds;
}

/** Runs `work` with the clock reading `time`. */
export function asOf(time, work) {
  const before = frozen;
  frozen = time;
  try {
    work();
  } finally {
    frozen = before;
  }
}

/** The first billing date later than `after`. An anchor on the 31st bills on each month's end. */
export function nextBillingDate(anchor, interval, after) {
  const start = new Date(anchor * 1000);
  const year = start.getUTCFullYear();
  const step = interval === "year" ? 12 : 1;
  for (let month = start.getUTCMonth() + step; ; month += step) {
    const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
    const midnight = Date.UTC(year, month, Math.min(start.getUTCDate(), lastDay)) / 1000;
    const time = midnight + (anchor % DAY);
    if (time > after) return time;
  }
}
