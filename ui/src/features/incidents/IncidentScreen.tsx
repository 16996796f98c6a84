// One incident: its cause, what customers were told, and what the team did.
import "./incidents.css";
import { Hand } from "lucide-react";
import { Link } from "wouter";
import type { Incident } from "../../api/types";
import { ExternalLink } from "../../components/ExternalLink";
import { Fact, Facts } from "../../components/Facts";
import { LoadedScreen } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { Status, Tag } from "../../components/Status";
import { Elapsed, Time } from "../../components/Time";
import { SERVICE_STATUS } from "../services/status";
import { useIncident } from "./api";
import { IncidentActions } from "./IncidentActions";
import { Postmortem } from "./Postmortem";
import { INCIDENT_STATUS, lasted, SEVERITY } from "./status";
import { Timeline } from "./Timeline";
import { Updates } from "./Updates";

const PARENT = { label: "Incidents", href: "/incidents" };

export function IncidentScreen({ id }: { id: string }) {
  return (
    <LoadedScreen title="Incident" parent={PARENT} query={useIncident(id)}>
      {(incident) => (
        <Screen
          title={incident.title}
          parent={PARENT}
          description={<Summary incident={incident} />}
          actions={<IncidentActions incident={incident} />}
        >
          <div className="split">
            <div className="stack">
              {incident.cause && (
                <Section title="Cause" aside="Staff only">
                  <div className="card cause">
                    <code>{incident.cause}</code>
                    {incident.monitor_id && (
                      <Link href={`/monitors/${incident.monitor_id}`}>View monitor</Link>
                    )}
                  </div>
                </Section>
              )}
              <Postmortem key={id} incident={incident} />
              <Updates incident={incident} />
            </div>
            <div className="stack">
              <Details incident={incident} />
              <Timeline incidentId={id} />
            </div>
          </div>
        </Screen>
      )}
    </LoadedScreen>
  );
}

function Summary({ incident }: { incident: Incident }) {
  const severity = SEVERITY[incident.severity];
  return (
    <>
      <Status {...INCIDENT_STATUS[incident.status]} />
      <Tag tone={severity.tone}>{severity.label}</Tag>
      {incident.resolved_at ? (
        <span>Lasted {lasted(incident, incident.resolved_at)}</span>
      ) : (
        <span>
          Open for <Elapsed since={incident.started_at} />
        </span>
      )}
      {incident.acknowledged_by && (
        <Status tone="neutral" icon={Hand} label={`Acknowledged by ${incident.acknowledged_by}`} />
      )}
    </>
  );
}

function Details({ incident }: { incident: Incident }) {
  const { acknowledged_at, resolved_at, service_status, public_url } = incident;
  return (
    <Section title="Details">
      <Facts>
        <Fact label="Started">
          <Time at={incident.started_at} />
        </Fact>
        <Fact label="Acknowledged">{acknowledged_at ? <Time at={acknowledged_at} /> : "No"}</Fact>
        {resolved_at && (
          <Fact label="Ended">
            <Time at={resolved_at} />
          </Fact>
        )}
        <Fact label="Opened by">{incident.source === "monitor" ? "A monitor" : "A person"}</Fact>
        <Fact label="Services">
          {incident.services.map(({ name }) => name).join(", ") || "None"}
        </Fact>
        {service_status && (
          <Fact label="Shown as">
            <Status {...SERVICE_STATUS[service_status]} />
          </Fact>
        )}
        <Fact label="Customers">
          {public_url ? (
            <ExternalLink href={public_url}>View public page</ExternalLink>
          ) : (
            "Cannot see this"
          )}
        </Fact>
      </Facts>
    </Section>
  );
}
