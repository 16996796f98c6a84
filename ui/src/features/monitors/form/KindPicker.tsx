// Chooses what kind of monitor to create. Each kind keeps what was typed for it.
import { useId, useRef } from "react";
import type { MonitorKind } from "../../../api/types";
import { useSubscription } from "../../plans/api";
import { KINDS } from "../kinds";
import { blankOf, carryOver, type FieldsProps, type MonitorValues } from "./values";

export function KindPicker({ form, onChosen }: FieldsProps & { onChosen(): void }) {
  const { values } = form;
  const hintId = useId();
  const shortest = useSubscription().data?.limits.min_interval_seconds;
  const drafts = useRef(new Map<MonitorKind, MonitorValues>());

  function choose(kind: MonitorKind) {
    drafts.current.set(values.kind, values);
    form.setValues(carryOver(values, drafts.current.get(kind) ?? blankOf(kind, shortest)));
    if (form.failure) form.dismiss();
    onChosen();
  }

  return (
    <fieldset aria-describedby={hintId}>
      <legend>Kind</legend>
      <div className="kinds">
        {(Object.keys(KINDS) as MonitorKind[]).map((kind) => {
          const { label, icon: Icon } = KINDS[kind];
          return (
            <label key={kind}>
              <input
                type="radio"
                name="kind"
                checked={kind === values.kind}
                onChange={() => choose(kind)}
              />
              <Icon />
              {label}
            </label>
          );
        })}
      </div>
      <p id={hintId} className="hint">
        {KINDS[values.kind].hint}
      </p>
    </fieldset>
  );
}
