// Adds a monitor to a service, which it can create on the way.
import { useLocation } from "wouter";
import { invalid } from "../../api/errors";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useServices } from "../services/api";
import { createMonitor, createMonitoredService } from "./api";
import { MonitorForm } from "./MonitorForm";
import { BLANK, type MonitorValues, toBody } from "./values";

function create(values: MonitorValues) {
  const body = toBody(values);
  if (values.service_id) return createMonitor(body);
  if (!values.service_name.trim()) throw invalid("service_name", "Name the new service.");
  return createMonitoredService(values.service_name, body);
}

export function NewMonitorScreen({ serviceId = "" }: { serviceId?: string }) {
  const [, navigate] = useLocation();
  async function save(values: MonitorValues) {
    navigate(`/monitors/${(await create(values)).id}`, { replace: true });
  }
  return (
    <Screen narrow title="New monitor" parent={{ label: "Monitors", href: "/monitors" }}>
      <Loaded query={useServices()}>
        {(services) => (
          <MonitorForm
            initial={{ ...BLANK, service_id: serviceId }}
            services={services}
            save={save}
          />
        )}
      </Loaded>
    </Screen>
  );
}
