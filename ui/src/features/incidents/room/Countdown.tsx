// The time left until an instant, such as "in 8m".
import { formatDuration } from "../../../format/duration";
import { formatFullTime } from "../../../format/time";
import { useNow } from "./useNow";

export function Countdown({ to }: { to: string }) {
  const seconds = (Date.parse(to) - useNow(1_000)) / 1000;
  const rounded = seconds < 60 ? seconds : Math.round(seconds / 60) * 60;
  return (
    <time dateTime={to} title={formatFullTime(to)}>
      {seconds < 1 ? "any moment now" : `in ${formatDuration(rounded, 2)}`}
    </time>
  );
}
