// Sums up an organization's state in a few words.
import type { Dashboard } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { isReal } from "../incidents/status";
import { SERVICE_STATUS } from "../services/status";

export function headline({
  status,
  services,
  open_incidents,
}: Pick<Dashboard, "status" | "services" | "open_incidents">): StatusLook {
  if (SERVICE_STATUS[status].harm > 0) return SERVICE_STATUS[status];
  // An incident need not touch any service's status, and still rules out "all is well".
  if (open_incidents.some(isReal)) return { tone: "degraded", label: "Incident in progress" };
  if (status === "under_maintenance") return { tone: "maintenance", label: "Under maintenance" };
  if (services.length === 0) return { tone: "neutral", label: "Nothing is watched yet" };
  if (status === "no_data") return { tone: "neutral", label: "No data yet" };
  return { tone: "ok", label: "All systems operational" };
}
