// How an incident's status and severity are shown.
import { Crosshair, Eye, Search } from "lucide-react";
import type { Incident, IncidentStatus, Severity } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatDuration } from "../../format/duration";

export const INCIDENT_STATUS: Record<IncidentStatus, StatusLook> = {
  investigating: { label: "Investigating", tone: "major", icon: Search },
  identified: { label: "Identified", tone: "partial", icon: Crosshair },
  monitoring: { label: "Monitoring", tone: "degraded", icon: Eye },
  resolved: { label: "Resolved", tone: "ok" },
};

export const SEVERITY: Record<Severity, StatusLook> = {
  minor: { label: "Minor", tone: "degraded" },
  major: { label: "Major", tone: "partial" },
  critical: { label: "Critical", tone: "major" },
};

export const lasted = ({ started_at }: Incident, resolvedAt: string) =>
  formatDuration((Date.parse(resolvedAt) - Date.parse(started_at)) / 1000, 2);

/** A drill is open like any incident, but nothing is wrong. */
export const isReal = ({ source }: Incident) => source !== "drill";

const gravity = (incident: Incident) =>
  isReal(incident) ? Object.keys(SEVERITY).indexOf(incident.severity) : -1;

/** Not by acknowledgement, which would move a row from under the hand that answers it. */
export const gravestFirst = (incidents: Incident[]) =>
  incidents.toSorted((a, b) => gravity(b) - gravity(a));
