// A monitor's response times over the last day, week or month.
import { useEffect, useState } from "react";
import { Section } from "../../../components/Screen";
import { Segments } from "../../../components/Segments";
import { LatencyChart } from "./LatencyChart";

const RANGES = { day: "Day", week: "Week", month: "Month" };
const DAYS = { day: 1, week: 7, month: 30 };
const ADVANCE_MS = 60_000;

export function LatencyHistory({ monitorId }: { monitorId: string }) {
  const [range, setRange] = useState<keyof typeof RANGES>("day");
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), ADVANCE_MS);
    return () => clearInterval(timer);
  }, []);
  // It reaches to the next advance, so that a check made meanwhile is inside it.
  const to = now + ADVANCE_MS;

  return (
    <Section
      title="Response time"
      aside={<Segments label="Range" options={RANGES} value={range} onChange={setRange} />}
    >
      <LatencyChart
        monitorId={monitorId}
        from={new Date(to - DAYS[range] * 86_400_000).toISOString()}
        to={new Date(to).toISOString()}
      />
    </Section>
  );
}
