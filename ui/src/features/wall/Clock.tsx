// The time to the second, which also shows that the display has not frozen.
import { useEffect, useState } from "react";

const format = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });

export function Clock() {
  const [now, setNow] = useState(() => new Date());
  useEffect(() => {
    const timer = setTimeout(() => setNow(new Date()), 1_000 - now.getMilliseconds());
    return () => clearTimeout(timer);
  }, [now]);
  return (
    <time className="wall-clock" role="timer" dateTime={now.toISOString()}>
      {format.format(now)}
    </time>
  );
}
