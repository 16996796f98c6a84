// The monitor's response times before and after the incident began.
import type { Incident } from "../../../api/types";
import { Section } from "../../../components/Screen";
import { useMonitor } from "../../monitors/api";
import { isTimed } from "../../monitors/kinds";
import { LatencyChart } from "../../monitors/latency/LatencyChart";
import { useNow } from "./useNow";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

export function LatencyAround({ incident, monitorId }: { incident: Incident; monitorId: string }) {
  const now = useNow(MINUTE);
  const kind = useMonitor(monitorId).data?.kind;
  if (kind && !isTimed(kind)) return null;
  const start = Date.parse(incident.started_at);
  // Past a day the server has a point per hour, and so few would not make a line.
  const reach = now - start < 24 * HOUR ? HOUR : 12 * HOUR;
  const to = Math.min(start + reach, Math.max(now, start) + 5 * MINUTE);
  return (
    <Section title="Response time around the start">
      <LatencyChart
        monitorId={monitorId}
        from={new Date(start - reach).toISOString()}
        to={new Date(to).toISOString()}
        marked={incident.started_at}
      />
    </Section>
  );
}
