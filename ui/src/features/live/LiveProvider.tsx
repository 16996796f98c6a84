// Keeps the cache in step with the event stream, and knows whether that stream is up.
import { createContext, type ReactNode, use, useEffect, useEffectEvent, useState } from "react";
import { queryClient } from "../../api/cache";
import { platform } from "../../platform";
import type { Connection } from "../../platform/types";
import { follow } from "../organizations/choice";
import { useSession } from "../session/context";
import { createRefresher } from "./refresher";
import { EVERYTHING, outdatedBy } from "./topics";

interface Live {
  connection: Connection;
  /** When the server was last heard from. Set from losing it until the stream is live again. */
  lostAt: string | null;
}

const STARTING: Live = { connection: "connecting", lostAt: null };
const LiveContext = createContext(STARTING);
const refresh = createRefresher(queryClient);

export const useLive = () => use(LiveContext);

/** A connection that hangs never reports that it is offline. */
const CONNECTING_LIMIT_MS = 15_000;

/** A loss is noticed late after sleep or on a half-open connection, so it is dated from this. */
let heardAt = Date.now();
queryClient.getQueryCache().subscribe((event) => {
  if (event.type === "updated" && event.action.type === "success") heardAt = Date.now();
});

function advance({ lostAt }: Live, connection: Connection): Live {
  if (connection === "live") return { connection, lostAt: null };
  if (connection === "offline")
    return { connection, lostAt: lostAt ?? new Date(heardAt).toISOString() };
  return { connection, lostAt };
}

interface Props {
  /** Null while there is no stream that the person may follow. */
  organizationId: string | null;
  children: ReactNode;
}

export function LiveProvider({ organizationId, children }: Props) {
  const [live, setLive] = useState(STARTING);
  const onEnded = useEffectEvent(useSession().onEnded);

  useEffect(() => {
    setLive(STARTING);
    let wasLive = false;
    function onConnection(connection: Connection) {
      if (!organizationId) return;
      setLive((current) => advance(current, connection));
      // Covers what changed before the stream began, and requests that failed while it was down.
      if (connection === "live") EVERYTHING.forEach(refresh);
      // The server ends the stream of someone who is removed or paused, without saying why.
      else if (wasLive || connection === "offline") void refresh(["me"]);
      wasLive = connection === "live";
    }
    return platform.listen(
      {
        onEvent: (event) => outdatedBy(event).forEach(refresh),
        onConnection,
        onSignedOut: () => onEnded(),
        onNavigate: follow,
      },
      organizationId,
    );
  }, [organizationId]);

  const connecting = organizationId !== null && live.connection === "connecting";
  useEffect(() => {
    if (!connecting) return;
    const giveUp = () => setLive((current) => advance(current, "offline"));
    const timer = setTimeout(giveUp, CONNECTING_LIMIT_MS);
    return () => clearTimeout(timer);
  }, [connecting]);

  return <LiveContext value={live}>{children}</LiveContext>;
}
