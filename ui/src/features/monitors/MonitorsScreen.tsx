// Every monitor, or those that match the filters.
import { Activity, SearchX } from "lucide-react";
import { useLocation } from "wouter";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { SelectField, TextField } from "../../components/form/fields";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { labelsOf } from "../../components/Status";
import { useDebounced } from "../../components/useDebounced";
import { useAccess } from "../organizations/context";
import { serviceOptions, useServices } from "../services/api";
import { useMonitors } from "./api";
import { BulkMonitors } from "./BulkMonitors";
import { MonitorRow } from "./MonitorRow";
import { useSelection } from "./selection/useSelection";
import { MONITOR_STATUS } from "./status";
import { type MonitorFilter, useFilter } from "./useFilter";

export function MonitorsScreen({ initialServiceId = "" }: { initialServiceId?: string }) {
  const [filter, setFilter] = useFilter(initialServiceId);
  const { serviceId, status } = filter;
  const search = useDebounced(filter.search.trim());
  const query = useMonitors({
    service_id: serviceId || undefined,
    status: status || undefined,
    search: search || undefined,
  });
  const selection = useSelection(query.data ?? []);
  const services = useServices().data ?? [];
  const servicesById = new Map(services.map((service) => [service.id, service]));
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const create = () => navigate(serviceId ? `/monitors/new/${serviceId}` : "/monitors/new");
  const bind = <Name extends keyof MonitorFilter>(name: Name) => ({
    name,
    value: filter[name],
    onChange(value: MonitorFilter[Name]) {
      selection.setAll(false);
      setFilter({ ...filter, [name]: value });
    },
  });

  return (
    <Screen
      title="Monitors"
      actions={configure && <CreateButton onClick={create}>New monitor</CreateButton>}
    >
      <search className="list-filters">
        <TextField
          label="Search monitors"
          type="search"
          placeholder="Monitor or service name"
          {...bind("search")}
        />
        <SelectField
          label="Status"
          options={{ "": "Any status", ...labelsOf(MONITOR_STATUS) }}
          {...bind("status")}
        />
        {services.length > 1 && (
          <SelectField
            label="Service"
            options={{ "": "All services", ...serviceOptions(services) }}
            {...bind("serviceId")}
          />
        )}
      </search>
      {configure && <BulkMonitors selection={selection} />}
      <PagedList
        label="Monitors"
        query={query}
        empty={
          status || search ? (
            <Empty icon={SearchX} title="No monitors match">
              <div className="actions">
                <Button onClick={() => setFilter({ serviceId: "", status: "", search: "" })}>
                  Clear filters
                </Button>
              </div>
            </Empty>
          ) : (
            <Empty icon={Activity} title="No monitors yet">
              A monitor watches a site, a port, a certificate or a scheduled job, and opens an
              incident when it keeps failing.
            </Empty>
          )
        }
      >
        {(monitor) => (
          <MonitorRow
            key={monitor.id}
            monitor={monitor}
            service={servicesById.get(monitor.service_id)}
            selection={configure ? selection : undefined}
          />
        )}
      </PagedList>
    </Screen>
  );
}
