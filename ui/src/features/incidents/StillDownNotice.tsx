// Warns against resolving by hand what a monitor still sees as broken.
import { Notice } from "../../components/Notice";
import { useMonitor } from "../monitors/api";

export function StillDownNotice({ monitorId }: { monitorId: string }) {
  const monitor = useMonitor(monitorId).data;
  if (monitor?.status !== "down") return null;
  return (
    <Notice tone="degraded">
      {monitor.name} is still down, so its next failed check pages again. Left open, this one
      resolves itself on recovery.
    </Notice>
  );
}
