// One monitor: its recent results, its incidents and how it is set up.

import type { Monitor } from "../../api/types";
import { PagedList } from "../../components/List";
import { LoadedScreen } from "../../components/Loaded";
import { Notice } from "../../components/Notice";
import { Screen, Section } from "../../components/Screen";
import { Status, Tag } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { useIncidents } from "../incidents/api";
import { IncidentRow } from "../incidents/IncidentRow";
import { LimitNotice } from "../plans/Limit";
import { useMonitor } from "./api";
import { ExpiryTag } from "./ExpiryTag";
import { Heartbeat } from "./Heartbeat";
import { has, isTimed, KINDS } from "./kinds";
import { LastCheck } from "./LastCheck";
import { LatencyHistory } from "./latency/LatencyHistory";
import { MonitorActions } from "./MonitorActions";
import { Places } from "./Places";
import { Results } from "./Results";
import { Setup } from "./Setup";
import { isRechecking, lookOf, troubleOf } from "./status";

const PARENT = { label: "Monitors", href: "/monitors" };

export function MonitorScreen({ id }: { id: string }) {
  const incidents = useIncidents({ monitor_id: id });
  return (
    <LoadedScreen title="Monitor" parent={PARENT} query={useMonitor(id)}>
      {(monitor) => (
        <Screen
          title={monitor.name}
          parent={PARENT}
          description={<Summary monitor={monitor} />}
          actions={<MonitorActions monitor={monitor} />}
        >
          <LimitNotice
            reason={monitor.paused_reason && `This monitor is paused. ${monitor.paused_reason}`}
          />
          <Trouble monitor={monitor} />
          <div className="split">
            <div className="stack">
              {monitor.kind === "heartbeat" && <Heartbeat monitor={monitor} />}
              {has(monitor.kind, "locations") && <Places monitor={monitor} />}
              {isTimed(monitor.kind) && <LatencyHistory key={id} monitorId={id} />}
              <Results monitor={monitor} />
              <Section title="Incidents">
                <PagedList
                  label="Incidents"
                  query={incidents}
                  empty={<p className="card padded muted">This monitor has opened none.</p>}
                >
                  {(incident) => <IncidentRow key={incident.id} incident={incident} />}
                </PagedList>
              </Section>
            </div>
            <div className="stack">
              <LastCheck monitor={monitor} />
              <Setup monitor={monitor} />
            </div>
          </div>
        </Screen>
      )}
    </LoadedScreen>
  );
}

function Summary({ monitor }: { monitor: Monitor }) {
  return (
    <>
      <Status {...lookOf(monitor)} />
      {isRechecking(monitor) ? (
        <span>
          failure {monitor.consecutive_failures} of {monitor.failure_threshold}
        </span>
      ) : (
        <span>
          for <Elapsed since={monitor.status_since} />
        </span>
      )}
      <Tag>{KINDS[monitor.kind].label}</Tag>
      {monitor.target && <code>{monitor.target}</code>}
      {monitor.expiry && <ExpiryTag expiry={monitor.expiry} />}
    </>
  );
}

function Trouble({ monitor }: { monitor: Monitor }) {
  const trouble = troubleOf(monitor);
  if (!trouble) return null;
  const { tone } = lookOf(monitor);
  // One place can fail while the monitor stays up.
  return tone !== "ok" && <Notice tone={tone}>{trouble}</Notice>;
}
