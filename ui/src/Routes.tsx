// Which screen each address shows, and what it asks of the person.
import type { ReactNode } from "react";
import { Redirect, Route, Switch } from "wouter";
import { ButtonLink } from "./components/Button";
import { Empty } from "./components/Empty";
import { Screen } from "./components/Screen";
import { AccountScreen } from "./features/account/AccountScreen";
import { ApiKeysScreen } from "./features/api-keys/ApiKeysScreen";
import { AuditScreen } from "./features/audit/AuditScreen";
import { BillingScreen } from "./features/billing/BillingScreen";
import { ChannelsScreen } from "./features/channels/ChannelsScreen";
import { ContactScreen } from "./features/contact/ContactScreen";
import { DashboardScreen } from "./features/dashboard/DashboardScreen";
import { EditPolicyScreen, NewPolicyScreen } from "./features/escalation/editorScreens";
import { PoliciesScreen } from "./features/escalation/PoliciesScreen";
import { FirstRunScreen } from "./features/first-run/FirstRunScreen";
import { IncidentScreen } from "./features/incidents/IncidentScreen";
import { IncidentsScreen } from "./features/incidents/IncidentsScreen";
import { NewIncidentScreen } from "./features/incidents/NewIncidentScreen";
import { IntegrationsScreen } from "./features/integrations/IntegrationsScreen";
import { JoinScreen } from "./features/join/JoinScreen";
import { MaintenanceScreen } from "./features/maintenance/MaintenanceScreen";
import { EditMonitorScreen } from "./features/monitors/EditMonitorScreen";
import { MonitorScreen } from "./features/monitors/MonitorScreen";
import { MonitorsScreen } from "./features/monitors/MonitorsScreen";
import { NewMonitorScreen } from "./features/monitors/NewMonitorScreen";
import { OperatorScreen } from "./features/operator/OperatorScreen";
import { type Need, useAccess, useWorkspace } from "./features/organizations/context";
import { Requires } from "./features/organizations/Requires";
import { OpenPageScreen } from "./features/pages/OpenPageScreen";
import { PageScreen } from "./features/pages/PageScreen";
import { PagesScreen } from "./features/pages/PagesScreen";
import { ProbesScreen } from "./features/probes/ProbesScreen";
import { ReportsScreen } from "./features/reports/ReportsScreen";
import { EditScheduleScreen, NewScheduleScreen } from "./features/schedules/editor/screens";
import { ScheduleScreen } from "./features/schedules/ScheduleScreen";
import { SchedulesScreen } from "./features/schedules/SchedulesScreen";
import { ServicesScreen } from "./features/services/ServicesScreen";
import { SettingsScreen } from "./features/settings/SettingsScreen";
import { SubscribersScreen } from "./features/subscribers/SubscribersScreen";
import { TeamScreen } from "./features/team/TeamScreen";
import { TemplatesScreen } from "./features/templates/TemplatesScreen";
import { TransferScreen } from "./features/transfer/TransferScreen";
import { WallScreen } from "./features/wall/WallScreen";

const route = (path: string, need: Need, screen: (id: string) => ReactNode) => (
  <Route<{ id?: string }> path={path}>
    {({ id = "" }) => <Requires need={need}>{screen(id)}</Requires>}
  </Route>
);

export function Routes() {
  const { hosted } = useWorkspace();
  const { operate } = useAccess();
  // biome-ignore format: a route to a line reads as a table.
  return (
    <Switch>
      {route("/", "respond", () => <DashboardScreen />)}
      {route("/wall", "respond", () => <WallScreen />)}
      {route("/welcome", "configure", () => <FirstRunScreen />)}
      {route("/incidents", "respond", () => <IncidentsScreen />)}
      {route("/incidents/new", "respond", () => <NewIncidentScreen />)}
      {route("/incidents/:id", "respond", (id) => <IncidentScreen id={id} />)}
      {route("/services", "respond", () => <ServicesScreen />)}
      {route("/monitors", "respond", () => <MonitorsScreen />)}
      {route("/monitors/service/:id", "respond", (id) => <MonitorsScreen initialServiceId={id} />)}
      {route("/monitors/new/:id?", "configure", (id) => <NewMonitorScreen serviceId={id} />)}
      {route("/monitors/:id", "respond", (id) => <MonitorScreen id={id} />)}
      {route("/monitors/:id/edit", "configure", (id) => <EditMonitorScreen id={id} />)}
      {route("/probes", "respond", () => <ProbesScreen />)}
      {route("/pages", "respond", () => <PagesScreen />)}
      {route("/pages/:id/open", "respond", (id) => <OpenPageScreen key={id} id={id} />)}
      {route("/pages/:id/:tab?", "respond", (id) => <PageScreen key={id} id={id} />)}
      {route("/maintenance", "respond", () => <MaintenanceScreen />)}
      {route("/reports", "respond", () => <ReportsScreen />)}
      {route("/templates", "respond", () => <TemplatesScreen />)}
      {route("/subscribers", "respond", () => <SubscribersScreen />)}
      {route("/schedules", "respond", () => <SchedulesScreen />)}
      {route("/schedules/new", "configure", () => <NewScheduleScreen />)}
      {route("/schedules/:id", "respond", (id) => <ScheduleScreen id={id} />)}
      {route("/schedules/:id/edit", "configure", (id) => <EditScheduleScreen id={id} />)}
      {route("/escalation", "respond", () => <PoliciesScreen />)}
      {route("/escalation/new", "configure", () => <NewPolicyScreen />)}
      {route("/escalation/:id/edit", "configure", (id) => <EditPolicyScreen id={id} />)}
      {route("/integrations", "respond", () => <IntegrationsScreen />)}
      {route("/contact", "respond", () => <ContactScreen />)}
      {route("/channels", "respond", () => <ChannelsScreen />)}
      {route("/team", "belong", () => <TeamScreen />)}
      {route("/api-keys", "configure", () => <ApiKeysScreen />)}
      {route("/audit-log", "configure", () => <AuditScreen />)}
      {route("/import", "configure", () => <TransferScreen />)}
      {route("/settings", "belong", () => <SettingsScreen />)}
      {hosted && route("/billing", "seeBilling", () => <BillingScreen />)}
      {operate && <Route path="/operator" component={OperatorScreen} />}
      <Route path="/account" component={AccountScreen} />
      <Route path="/join/:token">{({ token }) => <JoinScreen token={token} />}</Route>
      <Route path="/register"><Redirect to="/" replace /></Route>
      <Route component={NotFound} />
    </Switch>
  );
}

function NotFound() {
  return (
    <Screen title="Not found">
      <Empty title="There is nothing at this address">
        <ButtonLink href="/">Go to dashboard</ButtonLink>
      </Empty>
    </Screen>
  );
}
