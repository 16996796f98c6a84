// How a monitor's state and its results are put into words.

import { CirclePause, RefreshCw } from "lucide-react";
import type { CheckResult, Monitor, MonitorStatus } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { formatDuration } from "../../format/duration";
import { formatMillis } from "../../format/numbers";

export const MONITOR_STATUS: Record<MonitorStatus, StatusLook> = {
  pending: { label: "Pending", tone: "neutral" },
  up: { label: "Up", tone: "ok" },
  degraded: { label: "Slow", tone: "degraded" },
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

export const describeResult = ({ error_message, status_code, response_time_ms }: CheckResult) =>
  error_message ?? `Answered ${status_code} in ${formatMillis(response_time_ms)}`;

/** The plan can stretch an interval, which then comes back with a higher plan. */
export const describeInterval = ({ interval_seconds, effective_interval_seconds }: Monitor) =>
  effective_interval_seconds > interval_seconds
    ? `${formatDuration(effective_interval_seconds)} on this plan (set to ${formatDuration(interval_seconds)})`
    : formatDuration(interval_seconds);
