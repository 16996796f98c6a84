// Unsent updates, kept for as long as the window is open.
import type { IncidentStatus } from "../../api/types";

/** No status until one is picked, so that a draft cannot reopen what has recovered meanwhile. */
export interface Draft {
  body: string;
  status?: IncidentStatus;
}

export const NO_DRAFT: Draft = { body: "" };

/** By person too, since someone else may sign in to the same window. */
export const draftKey = (userId: string, incidentId: string) =>
  `belfry.draft.${userId}.${incidentId}`;

export const loadDraft = (key: string): Draft =>
  JSON.parse(sessionStorage.getItem(key) ?? "null") ?? NO_DRAFT;

export function keepDraft(key: string, draft: Draft) {
  if (draft.body) sessionStorage.setItem(key, JSON.stringify(draft));
  else sessionStorage.removeItem(key);
}
