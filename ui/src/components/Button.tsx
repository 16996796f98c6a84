// Buttons, and links that look like them.
import type { LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "wouter";

interface Look {
  /** "wary" leads to a confirmation, whose own button is "danger". */
  variant?: "default" | "primary" | "danger" | "wary" | "quiet";
  icon?: LucideIcon;
}

type ButtonProps = ComponentProps<"button"> & Look & { busy?: boolean };

/** A busy button ignores clicks but is not disabled, which would drop the keyboard's focus. */
export function Button({
  variant = "default",
  icon: Icon,
  busy,
  onClick,
  children,
  ...rest
}: ButtonProps) {
  return (
    <button
      type="button"
      className={`button ${variant}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function ButtonLink({
  variant = "default",
  icon: Icon,
  href,
  children,
}: Look & { href: string; children: ReactNode }) {
  return (
    <Link href={href} className={`button ${variant}`}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}
