// The services that matter most right now: the troubled ones first.

import { Link } from "wouter";
import type { Service } from "../../api/types";
import { Empty } from "../../components/Empty";
import { Row, Rows } from "../../components/List";
import { Section } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { PausedReason } from "../plans/Limit";
import { ServiceHealth } from "../services/ServiceHealth";
import { worstFirst } from "../services/status";

const SHOWN = 12;

export function ServiceOverview({ services }: { services: Service[] }) {
  const { configure } = useAccess();
  const all =
    services.length > SHOWN
      ? `All ${services.length.toLocaleString()} services`
      : configure
        ? "Manage services"
        : "All services";

  return (
    <Section title="Services" aside={<Link href="/services">{all}</Link>}>
      {services.length === 0 ? (
        <Empty title="Nothing is being watched yet">
          {configure ? (
            <Link href="/welcome">Start with a URL</Link>
          ) : (
            "An admin can add services and monitors."
          )}
        </Empty>
      ) : (
        <Rows label="Services">
          {worstFirst(services)
            .slice(0, SHOWN)
            .map((service) => (
              <Row
                key={service.id}
                title={service.name}
                detail={service.paused_reason && <PausedReason reason={service.paused_reason} />}
                tags={service.group_name && <span className="hint">{service.group_name}</span>}
              >
                <ServiceHealth service={service} />
              </Row>
            ))}
        </Rows>
      )}
    </Section>
  );
}
