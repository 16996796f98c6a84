// Which screen each address shows.
import { Route, Switch } from "wouter";
import { ButtonLink } from "./components/Button";
import { Empty } from "./components/Empty";
import { Screen } from "./components/Screen";
import { ChannelsScreen } from "./features/channels/ChannelsScreen";
import { DashboardScreen } from "./features/dashboard/DashboardScreen";
import { FirstRunScreen } from "./features/first-run/FirstRunScreen";
import { IncidentScreen } from "./features/incidents/IncidentScreen";
import { IncidentsScreen } from "./features/incidents/IncidentsScreen";
import { NewIncidentScreen } from "./features/incidents/NewIncidentScreen";
import { EditMonitorScreen } from "./features/monitors/EditMonitorScreen";
import { MonitorScreen } from "./features/monitors/MonitorScreen";
import { MonitorsScreen } from "./features/monitors/MonitorsScreen";
import { NewMonitorScreen } from "./features/monitors/NewMonitorScreen";
import { PagesScreen } from "./features/pages/PagesScreen";
import { ServicesScreen } from "./features/services/ServicesScreen";
import { SettingsScreen } from "./features/settings/SettingsScreen";
import { SubscribersScreen } from "./features/subscribers/SubscribersScreen";

export function Routes() {
  return (
    <Switch>
      <Route path="/" component={DashboardScreen} />
      <Route path="/welcome" component={FirstRunScreen} />
      <Route path="/incidents" component={IncidentsScreen} />
      <Route path="/incidents/new" component={NewIncidentScreen} />
      <Route path="/incidents/:id">{({ id }) => <IncidentScreen id={id} />}</Route>
      <Route path="/services" component={ServicesScreen} />
      <Route path="/monitors" component={MonitorsScreen} />
      <Route path="/monitors/new/:serviceId?">
        {({ serviceId }) => <NewMonitorScreen serviceId={serviceId} />}
      </Route>
      <Route path="/monitors/:id">{({ id }) => <MonitorScreen id={id} />}</Route>
      <Route path="/monitors/:id/edit">{({ id }) => <EditMonitorScreen id={id} />}</Route>
      <Route path="/pages" component={PagesScreen} />
      <Route path="/subscribers" component={SubscribersScreen} />
      <Route path="/channels" component={ChannelsScreen} />
      <Route path="/settings" component={SettingsScreen} />
      <Route>
        <Screen title="Not found">
          <Empty title="There is nothing at this address">
            <ButtonLink href="/">Go to dashboard</ButtonLink>
          </Empty>
        </Screen>
      </Route>
    </Switch>
  );
}
