// The first screen: what is broken, since when, who has it, and what customers were told.
import "./dashboard.css";
import { Tv } from "lucide-react";
import { Link, Redirect, useLocation } from "wouter";
import type { Dashboard } from "../../api/types";
import { CreateButton } from "../../components/CreateButton";
import { Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { IncidentRow } from "../incidents/IncidentRow";
import { gravestFirst } from "../incidents/status";
import { UnderWay } from "../maintenance/UnderWay";
import { MonitorRow } from "../monitors/MonitorRow";
import { useAccess } from "../organizations/context";
import { PageLink } from "../pages/PageLink";
import { useSession } from "../session/context";
import { NoKeychainNotice } from "../session/NoKeychainNotice";
import { MailNotice } from "../settings/MailNotice";
import { useDashboard } from "./api";
import { Banner } from "./Banner";
import { OnCall } from "./OnCall";
import { ServiceOverview } from "./ServiceOverview";

const RECENT_SHOWN = 5;

export function DashboardScreen() {
  const query = useDashboard();
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const page = query.data?.pages.find(
    (each) => each.is_default && each.is_public && !each.paused_reason,
  );

  if (configure && query.data && isBlank(query.data)) return <Redirect to="/welcome" replace />;
  return (
    <Screen
      title="Dashboard"
      actions={
        <>
          <Link
            href="/wall"
            className="button quiet"
            aria-label="Wall display"
            title="Wall display"
          >
            <Tv />
          </Link>
          {page && (
            <PageLink button page={page}>
              Status page
            </PageLink>
          )}
          <CreateButton onClick={() => navigate("/incidents/new")}>New incident</CreateButton>
        </>
      }
    >
      <Loaded query={query}>{(dashboard) => <Overview dashboard={dashboard} />}</Loaded>
    </Screen>
  );
}

const isBlank = ({ services, open_incidents, recent_incidents }: Dashboard) =>
  services.length + open_incidents.length + recent_incidents.length === 0;

function Overview({ dashboard }: { dashboard: Dashboard }) {
  const { open_incidents, failing_monitors, recent_incidents, services } = dashboard;
  const { session } = useSession();
  return (
    <>
      <Banner dashboard={dashboard} />
      <NoKeychainNotice session={session} />
      {open_incidents.length > 0 && (
        <Section title="Open incidents">
          <Rows label="Open incidents">
            {gravestFirst(open_incidents).map((incident) => (
              <IncidentRow key={incident.id} incident={incident} />
            ))}
          </Rows>
        </Section>
      )}
      <OnCall />
      <UnderWay />
      {failing_monitors.length > 0 && (
        <Section title="Failing monitors">
          <Rows label="Failing monitors">
            {failing_monitors.map((monitor) => (
              <MonitorRow
                key={monitor.id}
                monitor={monitor}
                service={services.find(({ id }) => id === monitor.service_id)}
              />
            ))}
          </Rows>
        </Section>
      )}
      <ServiceOverview services={services} />
      {recent_incidents.length > 0 && (
        <Section title="Recently resolved" aside={<Link href="/incidents">All incidents</Link>}>
          <Rows label="Recently resolved">
            {recent_incidents.slice(0, RECENT_SHOWN).map((incident) => (
              <IncidentRow key={incident.id} incident={incident} />
            ))}
          </Rows>
        </Section>
      )}
      <MailNotice delivery={dashboard.mail_delivery} />
    </>
  );
}
