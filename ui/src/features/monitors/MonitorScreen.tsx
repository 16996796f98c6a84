// One monitor: its recent results, its incidents and how it is set up.

import type { Monitor } from "../../api/types";
import { Fact, Facts } from "../../components/Facts";
import { PagedList } from "../../components/List";
import { LoadedScreen } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { formatDuration } from "../../format/duration";
import { count } from "../../format/numbers";
import { useIncidents } from "../incidents/api";
import { IncidentRow } from "../incidents/IncidentRow";
import { LimitNotice } from "../plans/Limit";
import { useServices } from "../services/api";
import { useMonitor } from "./api";
import { LatencyHistory } from "./latency/LatencyHistory";
import { MonitorActions } from "./MonitorActions";
import { Results } from "./Results";
import { describeInterval, isRechecking, lookOf } from "./status";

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
          <div className="split">
            <div className="stack">
              <LatencyHistory key={id} monitorId={id} />
              <Results monitorId={id} />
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
            <Setup monitor={monitor} />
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
      <code>{monitor.url}</code>
    </>
  );
}

function Setup({ monitor }: { monitor: Monitor }) {
  const service = useServices().data?.find(({ id }) => id === monitor.service_id);
  const headers = Object.keys(monitor.headers).join(", ");
  return (
    <Section title="Setup">
      <Facts>
        <Fact label="Method">{monitor.method}</Fact>
        {headers && <Fact label="Headers">{headers}</Fact>}
        <Fact label="Service">{service?.name}</Fact>
        <Fact label="Expects">{monitor.expected_status ?? "Any 2xx status"}</Fact>
        {monitor.keyword && <Fact label="Keyword">{monitor.keyword}</Fact>}
        <Fact label="Interval">{describeInterval(monitor)}</Fact>
        <Fact label="Timeout">{formatDuration(monitor.timeout_seconds)}</Fact>
        <Fact label="Down after">{count(monitor.failure_threshold, "failure")}</Fact>
        <Fact label="Incidents">{monitor.auto_publish ? "Published" : "Staff only"}</Fact>
      </Facts>
    </Section>
  );
}
