// One incident in a list.
import { Clock } from "lucide-react";
import { useRef } from "react";
import type { Incident } from "../../api/types";
import { Row } from "../../components/List";
import { Status, Tag } from "../../components/Status";
import { Elapsed, Time } from "../../components/Time";
import { Selectable } from "../monitors/selection/Selectable";
import type { Selection } from "../monitors/selection/useSelection";
import { AcknowledgeButton } from "./AcknowledgeButton";
import { Badges } from "./Badges";
import { Holder, Told } from "./Standing";
import { INCIDENT_STATUS, isReal, lasted, SEVERITY } from "./status";
import { useResponseKeys } from "./useResponses";

export function IncidentRow({
  incident,
  selection,
}: {
  incident: Incident;
  selection?: Selection;
}) {
  const row = useRef<HTMLLIElement>(null);
  const responses = useResponseKeys(incident, row);
  const { resolved_at, started_at } = incident;
  const severity = SEVERITY[incident.severity];
  const services = incident.services.map(({ name }) => name).join(", ");
  const broken = [services, !resolved_at && incident.cause].filter(Boolean).join(" · ");

  return (
    <Row
      ref={row}
      tall={!resolved_at}
      title={incident.title}
      href={`/incidents/${incident.id}`}
      lead={
        <Selectable
          id={incident.id}
          name={incident.title}
          selection={selection}
          inert={!!resolved_at}
        >
          <Status {...INCIDENT_STATUS[incident.status]} />
        </Selectable>
      }
      tags={
        <>
          <Tag tone={resolved_at ? "neutral" : severity.tone}>{severity.label}</Tag>
          <Badges incident={incident} />
          {resolved_at && !incident.is_public && <Tag>Staff only</Tag>}
        </>
      }
      detail={
        <>
          {broken && <div className="truncate">{broken}</div>}
          {!resolved_at && (
            <>
              <div className="standing-line">
                <div className="standing">
                  <Clock />
                  <span>
                    Open for <Elapsed since={started_at} />, since <Time at={started_at} />
                  </span>
                </div>
                <Holder incident={incident} waiting={responses.isAcknowledging(incident)} />
              </div>
              {isReal(incident) && <Told incident={incident} />}
            </>
          )}
        </>
      }
      actions={
        responses.canAcknowledge(incident) && <AcknowledgeButton {...{ incident, responses }} />
      }
    >
      {resolved_at && (
        <div>
          <Time at={started_at} />
          <div>Lasted {lasted(incident, resolved_at)}</div>
        </div>
      )}
    </Row>
  );
}
