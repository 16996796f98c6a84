// A value that follows another once typing has paused.
import { useEffect, useState } from "react";

const PAUSE_MS = 300;

/** An object must keep its identity for as long as it is unchanged. */
export function useDebounced<T>(value: T) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
