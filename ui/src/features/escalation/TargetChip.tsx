// One person, schedule or channel of a step.
import type { ReactNode } from "react";
import { Chip } from "../../components/Chip";
import { LISTS, type Target } from "./targets";

export function TargetChip({ target, children }: { target: Target; children?: ReactNode }) {
  return (
    <Chip icon={LISTS[target.list].icon} gone={target.gone}>
      <span>
        {target.name}
        {target.note && <span className="hint"> · {target.note}</span>}
      </span>
      {children}
    </Chip>
  );
}
