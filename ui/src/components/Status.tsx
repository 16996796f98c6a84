// A status as a shape, a word and a colour, so that it never rests on colour alone.
import {
  CircleAlert,
  CircleCheck,
  CircleDashed,
  CircleX,
  type LucideIcon,
  TriangleAlert,
  Wrench,
} from "lucide-react";
import type { ReactNode } from "react";

export type Tone = "ok" | "maintenance" | "degraded" | "partial" | "major" | "neutral";

export interface StatusLook {
  label: string;
  tone: Tone;
  icon?: LucideIcon;
}

export const TONE_ICONS: Record<Tone, LucideIcon> = {
  ok: CircleCheck,
  maintenance: Wrench,
  degraded: CircleAlert,
  partial: TriangleAlert,
  major: CircleX,
  neutral: CircleDashed,
};

export function Status({ label, tone, icon: Icon = TONE_ICONS[tone] }: StatusLook) {
  return (
    <span className={`status tone-${tone}`}>
      <Icon />
      {label}
    </span>
  );
}

export function Tag({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }) {
  return <span className={`tag tone-${tone}`}>{children}</span>;
}

/** The options of a select, from a table of looks. */
export function labelsOf<Key extends string>(looks: Record<Key, { label: string }>) {
  const entries = Object.entries<{ label: string }>(looks).map(([key, { label }]) => [key, label]);
  return Object.fromEntries(entries) as Record<Key, string>;
}
