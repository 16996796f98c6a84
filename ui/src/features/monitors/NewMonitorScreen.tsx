// Adds a monitor to a service, which it can create on the way.

import { useLocation } from "wouter";
import { invalid } from "../../api/errors";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useSubscription } from "../plans/api";
import { useServices } from "../services/api";
import { createMonitor, createMonitoredService } from "./api";
import { toBody } from "./form/body";
import { MonitorForm } from "./form/MonitorForm";
import { blankOf, type MonitorValues } from "./form/values";

function create(values: MonitorValues) {
  const body = toBody(values);
  if (values.service_id) return createMonitor(body);
  if (!values.service_name.trim()) throw invalid("service_name", "Name the new service.");
  return createMonitoredService(values.service_name, body);
}

export function NewMonitorScreen({ serviceId = "" }: { serviceId?: string }) {
  const [, navigate] = useLocation();
  const services = useServices();
  const plan = useSubscription();
  const blank = blankOf("http", plan.data?.limits.min_interval_seconds);
  async function save(values: MonitorValues) {
    navigate(`/monitors/${(await create(values)).id}`, { replace: true });
  }
  return (
    <Screen narrow title="New monitor" parent={{ label: "Monitors", href: "/monitors" }}>
      {/* The form starts from the plan's interval, so it waits for that too. */}
      <Loaded query={plan.isLoading ? { ...services, data: undefined } : services}>
        {(services) => (
          <MonitorForm
            initial={{ ...blank, service_id: serviceId }}
            services={services}
            save={save}
          />
        )}
      </Loaded>
    </Screen>
  );
}
