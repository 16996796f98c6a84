// The staff's record of an incident: who was paged and who was not, what arrived, and who did what.
import {
  BellRing,
  CircleCheck,
  CirclePause,
  CircleX,
  Hand,
  Lock,
  type LucideIcon,
  MessageSquare,
  Pencil,
  RotateCw,
  Send,
  Siren,
  SkipForward,
} from "lucide-react";
import type { ReactNode } from "react";
import type { TimelineEntry } from "../../../api/types";
import { Button } from "../../../components/Button";
import { Loaded } from "../../../components/Loaded";
import { Section } from "../../../components/Screen";
import type { Tone } from "../../../components/Status";
import { Time } from "../../../components/Time";
import { useAction } from "../../../components/useAction";
import { type FailedDelivery, retryDelivery, useFailedDeliveries, useTimeline } from "./api";
import { Countdown } from "./Countdown";

const LOOKS: Record<TimelineEntry["kind"], [LucideIcon, Tone]> = {
  opened: [Siren, "neutral"],
  acknowledged: [Hand, "neutral"],
  updated: [MessageSquare, "neutral"],
  changed: [Pencil, "neutral"],
  resolved: [CircleCheck, "ok"],
  paged: [BellRing, "neutral"],
  skipped: [SkipForward, "degraded"],
  held: [CirclePause, "maintenance"],
  notified: [Send, "ok"],
  delivery_failed: [CircleX, "major"],
  note: [Lock, "neutral"],
};

interface Props {
  incidentId: string;
  title?: string;
  aside?: ReactNode;
}

export function Timeline({ incidentId, title = "Timeline", aside = "Staff only" }: Props) {
  const failed = useFailedDeliveries(incidentId).data ?? [];
  return (
    <Section title={title} aside={aside}>
      <Loaded query={useTimeline(incidentId)}>
        {(entries) => {
          const lastAttempts = new Map(
            failed.map((delivery) => [
              entries.findLast(({ delivery_id }) => delivery_id === delivery.id)?.id,
              delivery,
            ]),
          );
          return (
            <ol className="card timeline" aria-label={title}>
              {entries.map((entry) => (
                <Entry key={entry.id} entry={entry} delivery={lastAttempts.get(entry.id)} />
              ))}
            </ol>
          );
        }}
      </Loaded>
    </Section>
  );
}

function Entry({ entry, delivery }: { entry: TimelineEntry; delivery?: FailedDelivery }) {
  const { kind, text, actor, times, created_at } = entry;
  const [Icon, tone] = LOOKS[kind];
  const hasFailed = kind === "delivery_failed";
  return (
    <li className={`tone-${tone}`}>
      <Icon />
      <div>
        <p className={hasFailed ? "trouble" : undefined}>
          {kind === "note" ? "Private note added" : text}
        </p>
        <p className="hint">
          {actor && `${actor} · `}
          <Time at={created_at} precise />
          {times > 1 && ` · ${times.toLocaleString()} times`}
        </p>
        {hasFailed && delivery && <Retry delivery={delivery} />}
      </div>
    </li>
  );
}

function Retry({ delivery }: { delivery: FailedDelivery }) {
  const { id, name, next_attempt_at } = delivery;
  const { run, busy } = useAction(() => retryDelivery(id), "Trying again");
  return (
    <div className="actions">
      <Button icon={RotateCw} busy={busy} aria-label={`Retry ${name}`} onClick={() => run()}>
        Retry
      </Button>
      {next_attempt_at && (
        <span className="hint">
          Next try <Countdown to={next_attempt_at} />
        </span>
      )}
    </div>
  );
}
