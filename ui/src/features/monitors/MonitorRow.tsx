// One monitor in a list.

import type { Monitor, Service } from "../../api/types";
import { Row } from "../../components/List";
import { Status } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { formatMillis } from "../../format/numbers";
import { PausedReason } from "../plans/Limit";
import { ExpiryTag } from "./ExpiryTag";
import { isTimed, KINDS } from "./kinds";
import { Selectable } from "./selection/Selectable";
import type { Selection } from "./selection/useSelection";
import { describeInterval, isRechecking, lookOf, troubleOf } from "./status";

interface Props {
  monitor: Monitor;
  service?: Service;
  selection?: Selection;
}

export function MonitorRow({ monitor, service, selection }: Props) {
  return (
    <Row
      title={monitor.name}
      href={`/monitors/${monitor.id}`}
      lead={
        <Selectable id={monitor.id} name={monitor.name} selection={selection}>
          <Status {...lookOf(monitor)} />
        </Selectable>
      }
      tags={
        <>
          {service && service.name !== monitor.name && <span className="hint">{service.name}</span>}
          {monitor.expiry && <ExpiryTag expiry={monitor.expiry} />}
        </>
      }
      detail={
        monitor.paused_reason ? (
          <PausedReason reason={monitor.paused_reason} />
        ) : (
          <div className="truncate">
            {troubleOf(monitor) ??
              [KINDS[monitor.kind].label, monitor.target].filter(Boolean).join(" · ")}
          </div>
        )
      }
    >
      <div>
        <div>
          <Latest monitor={monitor} />
        </div>
        <div>{monitor.cron ? "On a schedule" : `Every ${describeInterval(monitor)}`}</div>
      </div>
    </Row>
  );
}

function Latest({ monitor }: { monitor: Monitor }) {
  if (isRechecking(monitor)) {
    return `Failure ${monitor.consecutive_failures} of ${monitor.failure_threshold}`;
  }
  if (monitor.status === "down" || monitor.status === "paused") {
    return (
      <>
        {lookOf(monitor).label} for <Elapsed since={monitor.status_since} />
      </>
    );
  }
  const { kind, last_check, last_ping_at } = monitor;
  if (kind === "heartbeat") return last_ping_at ? ago("Pinged", last_ping_at) : "No ping yet";
  if (!last_check) return "Not checked yet";
  return isTimed(kind)
    ? formatMillis(last_check.response_time_ms)
    : ago("Checked", last_check.checked_at);
}

const ago = (verb: string, at: string) => (
  <>
    {verb} <Elapsed since={at} /> ago
  </>
);
