// Who has an open incident, in words.
import { AlarmClock, BellOff, BellRing, Hand } from "lucide-react";
import type { Incident } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatTime } from "../../format/time";

export type Paging = Pick<
  Incident,
  | "acknowledged_at"
  | "acknowledged_by"
  | "assignee_id"
  | "held_reason"
  | "paged_at"
  | "paged_member_ids"
  | "snoozed_until"
>;

export type Holding = Required<StatusLook> & { detail?: string };

const HELD: Record<NonNullable<Incident["held_reason"]>, string> = {
  dependency: "Waiting on a service that it depends on",
  digest: "Goes out in a digest within a minute",
  maintenance: "Its service is under maintenance",
};
const NAMES_SHOWN = 3;
const list = new Intl.ListFormat("en");

function describePaged(ids: string[], nameOf: (id: string) => string | undefined) {
  const names = ids.flatMap((id) => nameOf(id) ?? []).slice(0, NAMES_SHOWN);
  const rest = ids.length - names.length;
  if (names.length === 0) return rest === 1 ? "1 person" : `${rest} people`;
  return list.format(rest > 0 ? [...names, `${rest} more`] : names);
}

export function holdingOf(paging: Paging, nameOf: (id: string) => string | undefined): Holding {
  const { acknowledged_by, assignee_id, held_reason, paged_member_ids, snoozed_until } = paging;
  const by = acknowledged_by ? ` by ${acknowledged_by}` : "";
  if (snoozed_until) {
    const label = `Snoozed${by} until ${formatTime(snoozed_until)}`;
    return { label, tone: "maintenance", icon: AlarmClock };
  }
  if (paging.acknowledged_at) return { label: `Acknowledged${by}`, tone: "neutral", icon: Hand };
  if (held_reason) {
    const label = "Held: nobody is paged yet";
    return { label, detail: HELD[held_reason], tone: "maintenance", icon: BellOff };
  }
  const unanswered = { label: "Nobody has this yet", tone: "major", icon: BellRing } as const;
  const paged = `Paged ${describePaged(paged_member_ids, nameOf)}`;
  if (assignee_id) {
    const label = `Assigned to ${nameOf(assignee_id) ?? "a teammate"}, no answer yet`;
    return { ...unanswered, label, detail: paged_member_ids.length > 1 ? paged : undefined };
  }
  return paged_member_ids.length > 0 ? { ...unanswered, detail: paged } : unanswered;
}
