// Says whether what is on screen is current.
import { Radio, WifiOff } from "lucide-react";
import { Notice } from "../../components/Notice";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { useLive } from "./LiveProvider";

export function ConnectionStatus() {
  const { connection, lostAt } = useLive();
  return (
    <div role="status" aria-label="Connection">
      {lostAt ? (
        <Status tone="major" icon={WifiOff} label="Offline" />
      ) : connection === "live" ? (
        <Status tone="ok" icon={Radio} label="Live" />
      ) : (
        <Status tone="neutral" label="Connecting" />
      )}
    </div>
  );
}

export function StaleNotice() {
  const { lostAt } = useLive();
  if (!lostAt) return null;
  return (
    <div className="stale-notice">
      <Notice tone="major" role="alert">
        No contact with the server since <Time at={lostAt} />. What you see may be out of date, and
        new incidents will not appear. Reconnecting…
      </Notice>
    </div>
  );
}
