// The staff's record of an incident: who was told, and who did what.
import {
  BellOff,
  BellRing,
  CircleCheck,
  Hand,
  type LucideIcon,
  MessageSquare,
  Pencil,
  Siren,
} from "lucide-react";
import type { TimelineEntry } from "../../api/types";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { useTimeline } from "./api";

const ICONS: Record<TimelineEntry["kind"], LucideIcon> = {
  opened: Siren,
  acknowledged: Hand,
  updated: MessageSquare,
  changed: Pencil,
  resolved: CircleCheck,
  notified: BellRing,
  delivery_failed: BellOff,
};

export function Timeline({ incidentId }: { incidentId: string }) {
  return (
    <Section title="Timeline" aside="Staff only">
      <Loaded query={useTimeline(incidentId)}>
        {(entries) => (
          <ol className="card timeline">
            {entries.map(({ id, kind, text, actor, created_at }) => {
              const Icon = ICONS[kind];
              return (
                <li key={id}>
                  <Icon />
                  <div>
                    <p className={kind === "delivery_failed" ? "trouble" : undefined}>{text}</p>
                    <p className="hint">
                      {actor && `${actor} · `}
                      <Time at={created_at} precise />
                    </p>
                  </div>
                </li>
              );
            })}
          </ol>
        )}
      </Loaded>
    </Section>
  );
}
