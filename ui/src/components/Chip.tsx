// A person or thing that a list names, which may have been deleted since.
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface Props {
  icon?: LucideIcon;
  gone?: boolean;
  children: ReactNode;
}

export function Chip({ icon: Icon, gone, children }: Props) {
  return (
    <span className={gone ? "chip gone" : "chip"}>
      {Icon && <Icon />}
      {children}
    </span>
  );
}
