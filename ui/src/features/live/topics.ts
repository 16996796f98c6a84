// Which cached data each event makes out of date.
import type { QueryKey } from "@tanstack/react-query";
import type { Topic } from "../../api/cache";
import type { LiveEvent } from "../../platform/types";

/** By the noun that an event's name starts with. Deleting cascades, hence the long rows. */
const TOPICS: Record<string, Topic[]> = {
  incident: ["dashboard", "incidents"],
  monitor: ["dashboard", "monitors"],
  service: ["dashboard", "services", "monitors", "incidents"],
  page: ["dashboard", "pages", "services", "monitors", "incidents", "subscribers", "uptime"],
  subscriber: ["dashboard", "subscribers"],
  channel: ["channels"],
  settings: ["dashboard", "settings", "me", "pages"],
};

export const EVERYTHING = [...new Set(Object.values(TOPICS).flat())].map(
  (topic): QueryKey => [topic],
);

export function outdatedBy({ type, data }: LiveEvent): QueryKey[] {
  if (type === "resync") return EVERYTHING;
  const keys = (TOPICS[type.split(".")[0] ?? ""] ?? []).map((topic): QueryKey => [topic]);
  if (type === "service.changed") keys.push(["uptime", (data as { id: string }).id]);
  return keys;
}
