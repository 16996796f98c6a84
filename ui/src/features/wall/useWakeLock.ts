// Keeps the display from going to sleep, where the browser allows that.
import { useEffect } from "react";

export function useWakeLock() {
  useEffect(() => {
    let held: Promise<WakeLockSentinel | undefined> | undefined;
    // A hidden page loses its lock. A refusal, as on a low battery, leaves nothing to be done.
    function hold() {
      if (!document.hidden) held = navigator.wakeLock?.request("screen").catch(() => undefined);
    }
    hold();
    document.addEventListener("visibilitychange", hold);
    return () => {
      document.removeEventListener("visibilitychange", hold);
      void held?.then((lock) => lock?.release());
    };
  }, []);
}
