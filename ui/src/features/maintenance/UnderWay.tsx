// The windows that are open now, for the dashboard.
import { Link } from "wouter";
import { useMaintenances } from "./api";
import { MaintenanceList } from "./MaintenanceList";

export function UnderWay() {
  const items = useMaintenances().data?.filter(({ status }) => status === "in_progress") ?? [];
  return (
    <MaintenanceList
      title="Maintenance under way"
      aside={<Link href="/maintenance">All maintenance</Link>}
      items={items}
    />
  );
}
