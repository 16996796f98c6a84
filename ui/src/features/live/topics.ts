// Which cached data each event makes out of date.
import type { QueryKey } from "@tanstack/react-query";
import type { Topic } from "../../api/cache";
import type { LiveEvent } from "../../platform/types";

/** By the noun that an event's name starts with. Deleting cascades, hence the long rows. */
const TOPICS: Record<string, Topic[]> = {
  incident: ["dashboard", "incidents"],
  monitor: ["dashboard", "monitors", "billing"],
  service: ["dashboard", "services", "monitors", "incidents", "billing"],
  page: [
    "dashboard",
    "pages",
    "services",
    "monitors",
    "incidents",
    "subscribers",
    "uptime",
    "billing",
  ],
  subscriber: ["dashboard", "subscribers", "billing"],
  channel: ["channels"],
  settings: ["dashboard", "settings", "me", "pages"],
  member: ["members", "invitations", "api-keys", "me", "billing"],
};

export const EVERYTHING = [...new Set(Object.values(TOPICS).flat())].map(
  (topic): QueryKey => [topic],
);

export function outdatedBy({ type, data }: LiveEvent): QueryKey[] {
  // A change of plan can pause or resume anything, and announces none of it.
  if (type === "resync" || type === "billing.changed") return EVERYTHING;
  const keys = (TOPICS[type.split(".")[0] ?? ""] ?? []).map((topic): QueryKey => [topic]);
  if (type === "service.changed") keys.push(["uptime", (data as { id: string }).id]);
  return keys;
}
