// The present instant, for what moves with the clock.
import { useEffect, useState } from "react";

const TICK_MS = 30_000;

export function useNow() {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return now;
}
