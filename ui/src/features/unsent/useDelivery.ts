// Keeps trying to send what waits: at once when the stream is back, and on a timer without it.
import { useEffect } from "react";
import { useLive } from "../live/LiveProvider";
import { useWorkspace } from "../organizations/context";
import { sendWaiting } from "./send";
import { useUnsent } from "./store";

const RETRY_MS = 5_000;

export function useDelivery() {
  const waiting = useUnsent(useWorkspace().user.id).filter(({ refusal }) => !refusal).length;
  const live = useLive().connection === "live";

  useEffect(() => {
    if (waiting === 0) return;
    if (live) void sendWaiting();
    const timer = setInterval(sendWaiting, RETRY_MS);
    return () => clearInterval(timer);
  }, [waiting, live]);
}
