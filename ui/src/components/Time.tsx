// Times in the reader's zone. Pointing at one gives the full time with its zone.
import { useEffect, useState } from "react";
import { formatDuration } from "../format/duration";
import { formatFullTime, formatPreciseTime, formatTime } from "../format/time";

export function Time({ at, precise }: { at: string; precise?: boolean }) {
  return (
    <time dateTime={at} title={formatFullTime(at)}>
      {precise ? formatPreciseTime(at) : formatTime(at)}
    </time>
  );
}

/** The running time since an instant, such as "4m" or "2h 5m". */
export function Elapsed({ since }: { since: string }) {
  const [, tick] = useState(0);
  const seconds = (Date.now() - Date.parse(since)) / 1000;
  const tickMs = seconds < 60 ? 1_000 : 20_000;

  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), tickMs);
    return () => clearInterval(timer);
  }, [tickMs]);

  return (
    <time dateTime={since} title={formatFullTime(since)}>
      {formatDuration(seconds, seconds < 3_600 ? 1 : 2)}
    </time>
  );
}
