// Short messages about what just happened.
import { CircleAlert, CircleCheck, Clock, X } from "lucide-react";
import { useSyncExternalStore } from "react";
import { Link } from "wouter";
import { Button } from "./Button";
import type { Remedy } from "./remedy";

interface Toast {
  id: number;
  text: string;
  kind: keyof typeof KINDS;
  link?: Remedy["link"];
}

const KINDS = {
  done: { tone: "ok", icon: <CircleCheck /> },
  waiting: { tone: "degraded", icon: <Clock /> },
  error: { tone: "major", icon: <CircleAlert /> },
};
const SHOWN_FOR_MS = 4_000;
let current: Toast | null = null;
let nextId = 0;
const watchers = new Set<() => void>();

function show(next: Toast | null) {
  current = next;
  for (const watcher of watchers) watcher();
}

function watch(watcher: () => void) {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** An error stays until it is dismissed or replaced, so that it cannot be missed. */
export function toast(text: string, kind: Toast["kind"] = "done", link?: Toast["link"]) {
  const id = nextId++;
  show({ id, text, kind, link });
  if (kind !== "error") setTimeout(() => current?.id === id && show(null), SHOWN_FOR_MS);
}

export function Toasts() {
  const shown = useSyncExternalStore(watch, () => current);
  return (
    <div className="toasts" role="status" aria-live="polite">
      {shown && (
        <div key={shown.id} className={`toast tone-${KINDS[shown.kind].tone}`}>
          {KINDS[shown.kind].icon}
          <p>{shown.text}</p>
          {shown.link && (
            <Link className="button default" href={shown.link.href} onClick={() => show(null)}>
              {shown.link.label}
            </Link>
          )}
          <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={() => show(null)} />
        </div>
      )}
    </div>
  );
}
