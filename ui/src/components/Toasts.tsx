// Short messages about what just happened.
import { CircleAlert, CircleCheck, X } from "lucide-react";
import { useSyncExternalStore } from "react";
import { Link } from "wouter";
import { Button } from "./Button";
import type { Remedy } from "./remedy";

interface Toast {
  id: number;
  text: string;
  kind: "done" | "error";
  link?: Remedy["link"];
}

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
  if (kind === "done") setTimeout(() => current?.id === id && show(null), SHOWN_FOR_MS);
}

export function Toasts() {
  const shown = useSyncExternalStore(watch, () => current);
  return (
    <div className="toasts" role="status" aria-live="polite">
      {shown && (
        <div key={shown.id} className={`toast ${shown.kind === "done" ? "tone-ok" : "tone-major"}`}>
          {shown.kind === "done" ? <CircleCheck /> : <CircleAlert />}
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
