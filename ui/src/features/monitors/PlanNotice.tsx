// Warns, while the form is still empty, when the plan has no room where the monitor is to go.
import type { Service } from "../../api/types";
import { usePages } from "../pages/api";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useServiceLimit } from "../services/useServiceLimit";
import { useMonitors } from "./api";

export function NewServiceLimit() {
  const page = usePages().data?.find(({ is_default }) => is_default);
  return <LimitNotice reason={useServiceLimit(page?.id)} />;
}

export function MonitorLimit({ service }: { service: Service }) {
  const limit = useLimit(
    "monitors_per_service",
    useMonitors({ service_id: service.id }).data?.length ?? 0,
  );
  return <LimitNotice reason={service.paused_reason ?? limit} />;
}
