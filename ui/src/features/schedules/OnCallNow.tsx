// Who is on call now and next, and a warning of the next gap.
import type { ReactNode } from "react";
import type { Schedule, Shift } from "../../api/types";
import { Notice } from "../../components/Notice";
import { Tag } from "../../components/Status";
import { Time } from "../../components/Time";

/** The server looks 92 days ahead, and cuts off there a shift that goes on. */
const HORIZON_MS = 91 * 86_400_000;

export const isCutOff = (end: string) => Date.parse(end) - Date.now() > HORIZON_MS;

export function Until({ shift }: { shift: Shift }) {
  if (isCutOff(shift.ends_at)) return "with no hand-off in sight";
  return (
    <>
      until <Time at={shift.ends_at} />
    </>
  );
}

export function OnCallNow({ schedule, remedy }: { schedule: Schedule; remedy: ReactNode }) {
  const { on_call, next, next_gap_at } = schedule;
  return (
    <>
      {next_gap_at && (
        <Notice tone={on_call ? "degraded" : "major"} action={remedy}>
          Nobody is on call{" "}
          {on_call ? (
            <>
              from <Time at={next_gap_at} />
            </>
          ) : (
            "now"
          )}
          . Pages skip this schedule during a gap.
        </Notice>
      )}
      <div className="card on-call-now">
        <Holder title="On call now" shift={on_call}>
          {on_call && <Until shift={on_call} />}
        </Holder>
        <Holder title="Next" shift={next} nobody={on_call ? "Nobody else" : "Nobody"}>
          {next && (
            <>
              from <Time at={next.starts_at} />
            </>
          )}
        </Holder>
      </div>
    </>
  );
}

interface HolderProps {
  title: string;
  shift: Shift | null;
  nobody?: string;
  children: ReactNode;
}

function Holder({ title, shift, nobody = "Nobody", children }: HolderProps) {
  return (
    <section aria-label={title}>
      <h2 className="hint">{title}</h2>
      <div className="actions">
        <span className="figure">{shift?.name ?? nobody}</span>
        {shift?.override_id && <Tag>Override</Tag>}
      </div>
      <p className="muted">{children}</p>
    </section>
  );
}
