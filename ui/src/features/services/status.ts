// How a service's status is shown, and how bad each one is.
import type { Service, ServiceStatus } from "../../api/types";
import type { StatusLook } from "../../components/Status";

export const SERVICE_STATUS: Record<ServiceStatus, StatusLook & { harm: number }> = {
  no_data: { label: "No data", tone: "neutral", harm: 0 },
  operational: { label: "Operational", tone: "ok", harm: 0 },
  under_maintenance: { label: "Maintenance", tone: "maintenance", harm: 0 },
  degraded_performance: { label: "Degraded", tone: "degraded", harm: 1 },
  partial_outage: { label: "Partial outage", tone: "partial", harm: 2 },
  major_outage: { label: "Major outage", tone: "major", harm: 3 },
};

/** Maintenance does no harm, but is more worth a look than a service that is simply up. */
const weight = ({ status }: Service) =>
  status === "under_maintenance" ? 0.5 : SERVICE_STATUS[status].harm;

export const worstFirst = (services: Service[]) =>
  services.toSorted((a, b) => weight(b) - weight(a) || a.position - b.position);
