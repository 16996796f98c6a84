// Settings that few monitors need. They start folded away, unless one of them is set.
import { type ReactNode, useState } from "react";
import { BLANK, type FieldsProps, type MonitorValues } from "./values";

interface Props extends FieldsProps {
  title: string;
  holds: (keyof MonitorValues)[];
  children: ReactNode;
}

export function Fold({ form, title, holds, children }: Props) {
  const [open] = useState(() =>
    holds.some((name) => JSON.stringify(form.values[name]) !== JSON.stringify(BLANK[name])),
  );
  return (
    <details open={open}>
      <summary>{title}</summary>
      <div className="form-group">{children}</div>
    </details>
  );
}
