// One incident in a list.
import type { Incident } from "../../api/types";
import { Row } from "../../components/List";
import { Status, Tag } from "../../components/Status";
import { Elapsed, Time } from "../../components/Time";
import { AcknowledgeButton } from "./AcknowledgeButton";
import { INCIDENT_STATUS, lasted, SEVERITY } from "./status";

export function IncidentRow({ incident }: { incident: Incident }) {
  const { resolved_at, acknowledged_at, acknowledged_by } = incident;
  const severity = SEVERITY[incident.severity];
  const services = incident.services.map(({ name }) => name).join(", ");

  return (
    <Row
      title={incident.title}
      href={`/incidents/${incident.id}`}
      lead={<Status {...INCIDENT_STATUS[incident.status]} />}
      tags={
        <>
          <Tag tone={resolved_at ? "neutral" : severity.tone}>{severity.label}</Tag>
          {!incident.is_public && <Tag>Staff only</Tag>}
        </>
      }
      detail={<div className="truncate">{(!resolved_at && incident.cause) || services}</div>}
      actions={!resolved_at && !acknowledged_at && <AcknowledgeButton incident={incident} />}
    >
      {resolved_at ? (
        <div>
          <Time at={incident.started_at} />
          <div>Lasted {lasted(incident, resolved_at)}</div>
        </div>
      ) : (
        <div>
          <div>
            Open for <Elapsed since={incident.started_at} />
          </div>
          {acknowledged_at ? (
            <div>Acknowledged{acknowledged_by && ` by ${acknowledged_by}`}</div>
          ) : (
            <div className="trouble">Nobody has this yet</div>
          )}
        </div>
      )}
    </Row>
  );
}
