// Every monitor, or those of one service.

import { Activity } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { SelectField } from "../../components/form/fields";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { serviceOptions, useServices } from "../services/api";
import { useMonitors } from "./api";
import { MonitorRow } from "./MonitorRow";

export function MonitorsScreen({ initialServiceId = "" }: { initialServiceId?: string }) {
  const [serviceId, setServiceId] = useState(initialServiceId);
  const query = useMonitors(serviceId || undefined);
  const services = useServices().data ?? [];
  const servicesById = new Map(services.map((service) => [service.id, service]));
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const create = () => navigate(serviceId ? `/monitors/new/${serviceId}` : "/monitors/new");

  return (
    <Screen
      title="Monitors"
      actions={configure && <CreateButton onClick={create}>New monitor</CreateButton>}
    >
      {services.length > 1 && (
        <div className="filter">
          <SelectField
            label="Service"
            name="service"
            options={{ "": "All services", ...serviceOptions(services) }}
            value={serviceId}
            onChange={setServiceId}
          />
        </div>
      )}
      <PagedList
        label="Monitors"
        query={query}
        empty={
          <Empty icon={Activity} title="No monitors yet">
            A monitor checks a URL on a schedule and opens an incident when it keeps failing.
          </Empty>
        }
      >
        {(monitor) => (
          <MonitorRow
            key={monitor.id}
            monitor={monitor}
            service={servicesById.get(monitor.service_id)}
          />
        )}
      </PagedList>
    </Screen>
  );
}
