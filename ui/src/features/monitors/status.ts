// How a monitor's state and its results are put into words.

import { CirclePause, RefreshCw } from "lucide-react";
import type { CheckResult, Monitor, MonitorKind, MonitorStatus } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatDuration } from "../../format/duration";
import { formatMillis } from "../../format/numbers";

export const MONITOR_STATUS: Record<MonitorStatus, StatusLook> = {
  pending: { label: "Pending", tone: "neutral" },
  up: { label: "Up", tone: "ok" },
  degraded: { label: "Degraded", tone: "degraded" },
  down: { label: "Down", tone: "major" },
  paused: { label: "Paused", tone: "neutral", icon: CirclePause },
};

/** Failing, but not yet often enough to count as down. */
export const isRechecking = ({ status, consecutive_failures }: Monitor) =>
  consecutive_failures > 0 && status !== "down" && status !== "paused";

export const lookOf = (monitor: Monitor): StatusLook =>
  isRechecking(monitor)
    ? { label: "Re-checking", tone: "degraded", icon: RefreshCw }
    : MONITOR_STATUS[monitor.status];

export function describeResult(result: CheckResult, kind: MonitorKind) {
  const { error_message, status_code, response_time_ms } = result;
  if (error_message) return error_message;
  const took =
    response_time_ms < 60_000
      ? formatMillis(response_time_ms)
      : formatDuration(response_time_ms / 1000);
  if (kind === "heartbeat") return response_time_ms ? `Ran for ${took}` : "Ping received";
  if (kind === "domain") return "Registered";
  if (kind === "statuspage") return "Reported as operational";
  return status_code === null ? `Answered in ${took}` : `Answered ${status_code} in ${took}`;
}

/** Why it is not simply up, if it says. */
export function troubleOf({ status, no_data_reason, last_check }: Monitor) {
  return status === "paused" ? null : (no_data_reason ?? last_check?.error_message ?? null);
}

/** The plan can stretch an interval, which then comes back with a higher plan. */
export const describeInterval = ({ interval_seconds, effective_interval_seconds }: Monitor) =>
  effective_interval_seconds > interval_seconds
    ? `${formatDuration(effective_interval_seconds)} on this plan (set to ${formatDuration(interval_seconds)})`
    : formatDuration(interval_seconds);

/** The statuses that count as up, such as "200-299, 404". Empty for any 2xx. */
export const statusesOf = ({ expected_status, accepted_statuses }: Monitor) =>
  expected_status === null ? accepted_statuses.join(", ") : String(expected_status);
