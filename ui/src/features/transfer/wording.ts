// The sources of an import and the kinds of thing that it creates, in words.
import type { Difference } from "../../api/types";
import type { ImportRequest } from "./api";

export type Source = ImportRequest["source"];

export const SOURCES: Record<Source, { label: string; hint: string }> = {
  kuma: { label: "Uptime Kuma", hint: "A JSON backup: monitors, groups and notifications." },
  gatus: { label: "Gatus", hint: "Its config.yaml: endpoints, conditions and alerting." },
  statuspage: {
    label: "Statuspage",
    hint: "A public page: components, incidents and maintenance.",
  },
  belfry: { label: "Belfry", hint: "A belfry.yaml from another organization or server." },
};

export const KINDS: Record<Difference["kind"], { one: string; many: string }> = {
  monitor: { one: "Monitor", many: "Monitors" },
  service: { one: "Service", many: "Services" },
  page: { one: "Page", many: "Pages" },
  channel: { one: "Channel", many: "Channels" },
  schedule: { one: "Schedule", many: "Schedules" },
  escalation_policy: { one: "Escalation policy", many: "Escalation policies" },
  incident: { one: "Incident", many: "Incidents" },
  maintenance: { one: "Maintenance", many: "Maintenance" },
};
