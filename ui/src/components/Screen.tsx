// The frame of a screen, and of the titled sections on it.
import { ChevronLeft } from "lucide-react";
import { type ReactNode, useEffect, useId, useRef } from "react";
import { Link } from "wouter";

interface ScreenProps {
  title: string;
  description?: ReactNode;
  parent?: { label: string; href: string };
  actions?: ReactNode;
  narrow?: boolean;
  children: ReactNode;
}

export function Screen({ title, description, parent, actions, narrow, children }: ScreenProps) {
  const heading = useRef<HTMLHeadingElement>(null);

  // Tells a screen reader that the screen changed, unless a field has already taken the focus.
  useEffect(() => {
    if (!document.activeElement?.closest("main")) heading.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, []);

  return (
    <div className={narrow ? "screen narrow" : "screen"}>
      <title>{`${title} · Belfry`}</title>
      <header className="screen-header">
        <div className="screen-title">
          {parent && (
            <Link className="back" href={parent.href}>
              <ChevronLeft />
              {parent.label}
            </Link>
          )}
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {description && <div className="screen-description">{description}</div>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Section({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: ReactNode;
  children: ReactNode;
}) {
  const id = useId();
  return (
    <section className="section" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside && <div className="hint">{aside}</div>}
      </header>
      {children}
    </section>
  );
}
