// One incident's room: who has it, its cause, what customers were told, and what the team did.
import "./incidents.css";
import "./room/room.css";
import type { Incident } from "../../api/types";
import { LoadedScreen } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { Status, Tag } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { useIncident } from "./api";
import { Badges } from "./Badges";
import { IncidentActions } from "./IncidentActions";
import { Postmortem } from "./Postmortem";
import { Cause } from "./room/Cause";
import { Details } from "./room/Details";
import { Drill } from "./room/Drill";
import { LatencyAround } from "./room/LatencyAround";
import { Notes } from "./room/Notes";
import { ResponseBar } from "./room/ResponseBar";
import { Timeline } from "./room/Timeline";
import { INCIDENT_STATUS, lasted, SEVERITY } from "./status";
import { Updates } from "./Updates";

const PARENT = { label: "Incidents", href: "/incidents" };

export function IncidentScreen({ id }: { id: string }) {
  return (
    <LoadedScreen title="Incident" parent={PARENT} query={useIncident(id)}>
      {(incident) =>
        incident.source === "drill" ? (
          <Screen narrow title={incident.title} parent={PARENT}>
            <Drill incident={incident} />
          </Screen>
        ) : (
          <Room incident={incident} />
        )
      }
    </LoadedScreen>
  );
}

function Room({ incident }: { incident: Incident }) {
  const { id, monitor_id } = incident;
  return (
    <Screen
      title={incident.title}
      parent={PARENT}
      description={<Summary incident={incident} />}
      actions={<IncidentActions incident={incident} />}
    >
      {!incident.resolved_at && <ResponseBar incident={incident} />}
      <div className="split room">
        <div className="stack">
          <Cause incident={incident} />
          {monitor_id && <LatencyAround incident={incident} monitorId={monitor_id} />}
          <Postmortem incident={incident} />
          <Updates incident={incident} />
        </div>
        <div className="stack">
          <Notes incidentId={id} />
          <Timeline incidentId={id} />
          <Details incident={incident} />
        </div>
      </div>
    </Screen>
  );
}

function Summary({ incident }: { incident: Incident }) {
  const severity = SEVERITY[incident.severity];
  return (
    <>
      <Status {...INCIDENT_STATUS[incident.status]} />
      <Tag tone={severity.tone}>{severity.label}</Tag>
      <Badges incident={incident} />
      {incident.resolved_at ? (
        <span>Lasted {lasted(incident, incident.resolved_at)}</span>
      ) : (
        <span>
          Open for <Elapsed since={incident.started_at} />
        </span>
      )}
    </>
  );
}
