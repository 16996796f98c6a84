// The people, schedules and channels that a step can page, by name.
import { CalendarClock, type LucideIcon, User, Webhook } from "lucide-react";
import type { EscalationStep } from "../../api/types";
import { useChannels } from "../channels/api";
import { useSchedules } from "../schedules/api";
import { useMembers } from "../team/api";

export type TargetList = "schedule_ids" | "member_ids" | "channel_ids";

export interface Target {
  id: string;
  list: TargetList;
  name: string;
  note?: string;
  /** Whether a step passes over it, for as long as nobody changes that. */
  silent: boolean;
  gone?: boolean;
}

export const LISTS: Record<TargetList, { noun: string; gone: string; icon: LucideIcon }> = {
  schedule_ids: { noun: "schedule", gone: "Deleted schedule", icon: CalendarClock },
  member_ids: { noun: "person", gone: "Former member", icon: User },
  channel_ids: { noun: "channel", gone: "Deleted channel", icon: Webhook },
};
export const LIST_NAMES = Object.keys(LISTS) as TargetList[];

const pausable = (paused: unknown) => ({
  silent: Boolean(paused),
  note: paused ? "paused" : undefined,
});

/** One query over the three lists, so that nothing is called gone while its list is loading. */
export function useTargets() {
  const queries = [useSchedules(), useMembers(), useChannels()] as const;
  const [{ data: schedules }, { data: members }, { data: channels }] = queries;
  const data = schedules &&
    members &&
    channels && [
      ...schedules.map(
        ({ id, name, on_call }): Target => ({
          id,
          list: "schedule_ids",
          name,
          note: `now ${on_call?.name ?? "nobody"}`,
          silent: false,
        }),
      ),
      ...members.map(
        ({ id, display_name, paused_reason }): Target => ({
          id,
          list: "member_ids",
          name: display_name,
          ...pausable(paused_reason),
        }),
      ),
      ...channels.map(
        ({ id, name, is_active, paused_reason }): Target => ({
          id,
          list: "channel_ids",
          name,
          ...pausable(paused_reason || !is_active),
        }),
      ),
    ];
  return {
    data,
    error: queries.find(({ error }) => error)?.error ?? null,
    refetch: () => Promise.all(queries.map((query) => query.refetch())),
  };
}

export const targetsOf = (step: Pick<EscalationStep, TargetList>, known: Target[]) =>
  LIST_NAMES.flatMap((list) =>
    (step[list] ?? []).map(
      (id): Target =>
        known.find((target) => target.id === id) ?? {
          id,
          list,
          name: LISTS[list].gone,
          silent: true,
          gone: true,
        },
    ),
  );
