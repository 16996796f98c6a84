// Which cached data each event makes out of date.
import type { QueryKey } from "@tanstack/react-query";
import type { Topic } from "../../api/cache";
import type { LiveEvent } from "../../platform/types";

/** By the noun that an event's name starts with. Deleting cascades, hence the long rows. */
const TOPICS: Record<string, Topic[]> = {
  incident: ["dashboard", "incidents", "deliveries", "reports"],
  timeline: ["incidents", "deliveries"],
  schedule: ["schedules", "overrides"],
  policy: ["policies", "services", "integrations"],
  integration: ["integrations"],
  credit: ["sms"],
  maintenance: ["dashboard", "maintenance", "services", "reports"],
  template: ["templates"],
  monitor: ["dashboard", "monitors", "incidents", "billing"],
  probe: ["probes", "monitors", "dashboard"],
  service: [
    "dashboard",
    "services",
    "monitors",
    "incidents",
    "maintenance",
    "integrations",
    "reports",
    "billing",
  ],
  page: [
    "dashboard",
    "pages",
    "services",
    "monitors",
    "incidents",
    "subscribers",
    "maintenance",
    "reports",
    "uptime",
    "billing",
  ],
  subscriber: ["dashboard", "subscribers", "billing"],
  channel: ["channels", "billing"],
  settings: ["dashboard", "settings", "me", "pages", "incidents"],
  member: ["members", "invitations", "api-keys", "me", "schedules", "overrides", "billing"],
};

const toKeys = (topics: Topic[]) => topics.map((topic): QueryKey => [topic]);

export const EVERYTHING = toKeys([...new Set(Object.values(TOPICS).flat()), "audit"]);

/** Uptime is a request per service in view, so it is reloaded sparingly. */
function uptimeOutdatedBy({ type, data }: LiveEvent): QueryKey[] {
  const { id, service_ids } = data as { id?: string; service_ids?: string[] };
  if (type === "service.changed") return [["uptime", id]];
  // Editing or deleting an incident rewrites the past without changing any service's status.
  if (type === "incident.updated" || type === "incident.deleted") return [["uptime"]];
  // A window may cover a whole page without naming its services.
  if (type.startsWith("maintenance.") && !service_ids?.length) return [["uptime"]];
  return (service_ids ?? []).map((service) => ["uptime", service]);
}

export function outdatedBy(event: LiveEvent): QueryKey[] {
  const topics = TOPICS[event.type.split(".")[0] ?? ""];
  // `resync`; a change of plan, which can pause anything and announces none of it; or a newer server.
  if (!topics) return EVERYTHING;
  return [...toKeys([...topics, "audit"]), ...uptimeOutdatedBy(event)];
}
