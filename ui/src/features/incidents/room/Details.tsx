// An incident's facts.
import type { Incident } from "../../../api/types";
import { ExternalLink } from "../../../components/ExternalLink";
import { Fact, Facts } from "../../../components/Facts";
import { Section } from "../../../components/Screen";
import { Status } from "../../../components/Status";
import { Time } from "../../../components/Time";
import { SERVICE_STATUS } from "../../services/status";

const SOURCES: Record<Incident["source"], string> = {
  monitor: "A monitor",
  alert: "An inbound alert",
  drill: "A drill",
  manual: "A person",
};

export function Details({ incident }: { incident: Incident }) {
  const { acknowledged_at, acknowledged_by, resolved_at, service_status, public_url } = incident;
  return (
    <Section title="Details">
      <Facts>
        <Fact label="Started">
          <Time at={incident.started_at} />
        </Fact>
        <Fact label="Acknowledged">
          {acknowledged_at ? <Time at={acknowledged_at} /> : "No"}
          {acknowledged_at && acknowledged_by && `, by ${acknowledged_by}`}
        </Fact>
        {resolved_at && (
          <Fact label="Ended">
            <Time at={resolved_at} />
          </Fact>
        )}
        <Fact label="Opened by">{SOURCES[incident.source]}</Fact>
        {incident.dedup_key && (
          <Fact label="Alert key">
            <code>{incident.dedup_key}</code>
          </Fact>
        )}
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
