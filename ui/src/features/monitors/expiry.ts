// How near a certificate or a domain is to its end, in words.
import type { Expiry } from "../../api/types";
import type { Tone } from "../../components/Status";
import { count } from "../../format/numbers";

const DAY_MS = 86_400_000;
const NEAR_DAYS = 30;

export const EXPIRING: Record<Expiry["kind"], string> = {
  certificate: "Certificate",
  domain: "Domain",
};

/** `tone` is set once the end is near. */
export function remaining({ expires_at }: Expiry, now: number): { text: string; tone?: Tone } {
  const days = (Date.parse(expires_at) - now) / DAY_MS;
  if (days <= 0) return { text: "has expired", tone: "major" };
  const text = days < 1 ? "expires within a day" : `expires in ${count(Math.floor(days), "day")}`;
  return days <= NEAR_DAYS ? { text, tone: "degraded" } : { text };
}
