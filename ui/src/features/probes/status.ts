// How a probe and its state are put into words.
import type { Probe } from "../../api/types";
import type { StatusLook } from "../../components/Status";
import { PAUSED_BY_PLAN } from "../plans/Limit";

const PROBE_STATUS: Record<Probe["status"], StatusLook> = {
  online: { label: "Online", tone: "ok" },
  silent: { label: "Silent", tone: "partial" },
  never_connected: { label: "Not started", tone: "neutral" },
};

export const lookOf = ({ status, paused_reason }: Probe) =>
  paused_reason ? PAUSED_BY_PLAN : PROBE_STATUS[status];

export const nounOf = (isRegion: boolean) => (isRegion ? "region" : "probe");
