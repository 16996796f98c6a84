// What a list says when it holds nothing.
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface Props {
  title: string;
  icon?: LucideIcon;
  children?: ReactNode;
}

export function Empty({ title, icon: Icon, children }: Props) {
  return (
    <div className="card empty">
      {Icon && <Icon />}
      <strong>{title}</strong>
      {children && <div className="muted">{children}</div>}
    </div>
  );
}
