// One monitor in a list.

import type { Monitor, Service } from "../../api/types";
import { Row } from "../../components/List";
import { Status } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { formatMillis } from "../../format/numbers";
import { PausedReason } from "../plans/Limit";
import { Selectable } from "./selection/Selectable";
import type { Selection } from "./selection/useSelection";
import { describeInterval, isRechecking, lookOf } from "./status";

interface Props {
  monitor: Monitor;
  service?: Service;
  selection?: Selection;
}

export function MonitorRow({ monitor, service, selection }: Props) {
  const error = monitor.is_active && monitor.last_check?.error_message;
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
        service && service.name !== monitor.name && <span className="hint">{service.name}</span>
      }
      detail={
        monitor.paused_reason ? (
          <PausedReason reason={monitor.paused_reason} />
        ) : (
          <div className="truncate">{error || monitor.url}</div>
        )
      }
    >
      <div>
        <div>
          <Latest monitor={monitor} />
        </div>
        <div>Every {describeInterval(monitor)}</div>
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
  return monitor.last_check ? formatMillis(monitor.last_check.response_time_ms) : "Not checked yet";
}
