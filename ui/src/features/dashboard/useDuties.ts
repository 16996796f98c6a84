// Each schedule's present shift, gaps first.
import { useSchedules } from "../schedules/api";

export interface Duty {
  id: string;
  schedule: string;
  /** Null in a gap. */
  person: string | null;
  until: string | null;
  /** Who takes over at `until`. */
  next: string | null;
  gapAt: string | null;
}

export function useDuties() {
  const { data: schedules, error, refetch } = useSchedules();
  const data = schedules
    ?.map(({ id, name, on_call, next, next_gap_at }): Duty => {
      const person = on_call?.name ?? null;
      const until = (person ? on_call?.ends_at : next?.starts_at) ?? null;
      const successor = next?.starts_at === until ? next.name : null;
      return { id, schedule: name, person, until, next: successor, gapAt: next_gap_at };
    })
    .sort((a, b) => Number(a.person !== null) - Number(b.person !== null));
  return { data, error, refetch };
}
