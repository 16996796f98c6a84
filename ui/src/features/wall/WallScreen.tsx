// The state of things for a screen on a wall: large, live, and loud about a lost connection.
import "./wall.css";
import { WifiOff } from "lucide-react";
import type { Dashboard } from "../../api/types";
import { Loaded } from "../../components/Loaded";
import { TONE_ICONS } from "../../components/Status";
import { Elapsed, Time } from "../../components/Time";
import { useDashboard } from "../dashboard/api";
import { summary } from "../dashboard/Banner";
import { headline } from "../dashboard/headline";
import { isReal } from "../incidents/status";
import { ConnectionStatus } from "../live/Connection";
import { useLive } from "../live/LiveProvider";
import { useOrganization } from "../organizations/context";
import { Clock } from "./Clock";
import { Controls } from "./Controls";
import { OnCallLine } from "./OnCallLine";
import { Incidents, Services } from "./Tiles";
import { useWakeLock } from "./useWakeLock";

export function WallScreen() {
  const query = useDashboard();
  const { lostAt } = useLive();
  useWakeLock();
  // A live stream proves nothing while the picture itself cannot be fetched.
  const failedAt = query.isRefetchError ? new Date(query.dataUpdatedAt).toISOString() : null;
  const staleSince = lostAt ?? failedAt;

  return (
    <main className="wall" data-stale={staleSince !== null}>
      <title>Wall display · Belfry</title>
      <header className="wall-top">
        <h1 className="truncate">{useOrganization().name}</h1>
        {!staleSince && <ConnectionStatus />}
        <Controls />
        <Clock />
      </header>
      {staleSince && (
        <div className="wall-state wall-lost">
          <WifiOff />
          <div>
            <div role="alert">
              <h2>Connection lost</h2>
            </div>
            <p>
              Nothing heard for <Elapsed since={staleSince} />, since <Time at={staleSince} />. What
              is below may be out of date.
            </p>
          </div>
        </div>
      )}
      {query.data ? (
        <Picture dashboard={query.data} stale={staleSince !== null} />
      ) : (
        <Loaded query={query}>{() => null}</Loaded>
      )}
    </main>
  );
}

function Picture({ dashboard, stale }: { dashboard: Dashboard; stale: boolean }) {
  const { tone, label } = headline(dashboard);
  const Icon = TONE_ICONS[tone];
  const incidents = dashboard.open_incidents.filter(isReal);
  const { up, down } = dashboard.monitor_counts;
  return (
    <>
      {stale ? (
        <h2 className="muted">Last known: {label}</h2>
      ) : (
        <div className={`wall-state tone-${tone}`} role="status">
          <Icon />
          <div>
            <h2>{label}</h2>
            <p>
              {summary(dashboard)} · Monitors: {up.toLocaleString()} up, {down.toLocaleString()}{" "}
              down
            </p>
          </div>
        </div>
      )}
      <OnCallLine />
      <div className="wall-body">
        <Incidents incidents={incidents} />
        <Services services={dashboard.services} few={incidents.length > 0} />
      </div>
    </>
  );
}
