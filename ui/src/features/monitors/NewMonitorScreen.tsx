// Adds a monitor to a service, which it can create on the way.

import { useLocation } from "wouter";
import { invalid } from "../../api/errors";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { formatDuration } from "../../format/duration";
import { useSubscription } from "../plans/api";
import { useServices } from "../services/api";
import { createMonitor, createMonitoredService } from "./api";
import { MonitorForm } from "./MonitorForm";
import { BLANK, type MonitorValues, toBody } from "./values";

const USUAL_INTERVAL_SECONDS = 60;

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
  const interval = Math.max(USUAL_INTERVAL_SECONDS, plan.data?.limits.min_interval_seconds ?? 0);
  async function save(values: MonitorValues) {
    navigate(`/monitors/${(await create(values)).id}`, { replace: true });
  }
  return (
    <Screen narrow title="New monitor" parent={{ label: "Monitors", href: "/monitors" }}>
      {/* The form starts from the plan's interval, so it waits for that too. */}
      <Loaded query={plan.isLoading ? { ...services, data: undefined } : services}>
        {(services) => (
          <MonitorForm
            initial={{
              ...BLANK,
              service_id: serviceId,
              interval_seconds: formatDuration(interval),
            }}
            services={services}
            save={save}
          />
        )}
      </Loaded>
    </Screen>
  );
}
