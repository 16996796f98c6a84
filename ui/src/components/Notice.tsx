// A boxed remark that belongs to the screen or form around it.
import { CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Tone } from "./Status";

interface Props {
  tone?: Tone;
  role?: "alert" | "status";
  action?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone = "neutral", role, action, children }: Props) {
  return (
    <div className={`notice tone-${tone}`} role={role}>
      {tone === "neutral" ? <Info /> : tone === "ok" ? <CircleCheck /> : <TriangleAlert />}
      <p>{children}</p>
      {action}
    </div>
  );
}
