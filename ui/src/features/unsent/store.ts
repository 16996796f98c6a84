// Responses that wait for the server. Each has its own storage key, so two tabs cannot overwrite each other's.
import { useSyncExternalStore } from "react";
import type { IncidentStatus } from "../../api/types";

export type Reply =
  { kind: "acknowledge" } | { kind: "update"; body: string; status?: IncidentStatus };

export type Unsent = Reply & {
  /** Also the update's `request_key`, by which the server knows a repeat. */
  key: string;
  userId: string;
  organizationId: string;
  incidentId: string;
  title: string;
  writtenAt: string;
  /** Whether the person knows that the incident is resolved, and may mean to reopen it. */
  mayReopen: boolean;
  /** Why it will not be tried again until the person asks. */
  refusal?: string;
};

const PREFIX = "belfry.unsent.";
const watchers = new Set<() => void>();
let snapshot: Unsent[] | undefined;

/** Straight from storage, oldest first. */
export const readUnsent = (): Unsent[] =>
  Object.keys(localStorage)
    .filter((name) => name.startsWith(PREFIX))
    .flatMap((name): Unsent[] => JSON.parse(localStorage.getItem(name) ?? "null") ?? [])
    .sort((a, b) => a.writtenAt.localeCompare(b.writtenAt));

function changed() {
  snapshot = undefined;
  for (const watcher of watchers) watcher();
}
addEventListener("storage", changed);

export const isKept = ({ key }: Unsent) => localStorage.getItem(PREFIX + key) !== null;

export function keep(entry: Unsent) {
  localStorage.setItem(PREFIX + entry.key, JSON.stringify(entry));
  changed();
}

export function discard({ key }: Unsent) {
  localStorage.removeItem(PREFIX + key);
  changed();
}

function watch(watcher: () => void) {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

function current() {
  snapshot ??= readUnsent();
  return snapshot;
}

/** One person's, in all their organizations. Someone else may sign in to the same browser. */
export const useUnsent = (userId: string) =>
  useSyncExternalStore(watch, current).filter((entry) => entry.userId === userId);
