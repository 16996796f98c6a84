// What a plan's limits mean, in words.
import type { Limits, Plan, Subscription } from "../../api/types";
import { formatDuration } from "../../format/duration";
import { count } from "../../format/numbers";

export const QUOTAS = {
  pages: { label: "Status pages", noun: "status page", per: "" },
  services_per_page: { label: "Services per page", noun: "service", per: " per page" },
  monitors_per_service: { label: "Monitors per service", noun: "monitor", per: " per service" },
  subscribers: { label: "Subscribers", noun: "subscriber", per: "" },
  members: { label: "Members", noun: "member", per: "" },
};
export type Quota = keyof typeof QUOTAS;
export const QUOTA_NAMES = Object.keys(QUOTAS) as Quota[];

/** Plans can list more features than this release has. Those are not advertised. */
export const FEATURES = {
  custom_domain: {
    label: "Custom domains",
    noun: "custom domains",
    loss: "Pages stop answering at their custom domains",
  },
  branding: {
    label: "Branding and custom CSS",
    noun: "branding and custom CSS",
    loss: "Logos, colours and custom CSS are kept, but not shown",
  },
  sla_badge: { label: "SLA badge", noun: "the SLA badge", loss: "The SLA badge stops showing" },
  channels: {
    label: "Webhook and chat channels",
    noun: "webhook and chat channels",
    loss: "Channels pause",
  },
  on_call: {
    label: "On-call schedules",
    noun: "on-call schedules",
    loss: "Schedules and escalation policies stop applying, and every member is told instead",
  },
  api_keys: { label: "API keys", noun: "API keys", loss: "API keys stop working" },
  password_pages: {
    label: "Password-protected and members-only pages",
    noun: "password-protected and members-only pages",
    loss: "Locked pages stay locked, but no other page can be locked",
  },
  private_probes: {
    label: "Private probes",
    noun: "private probes",
    loss: "Private probes pause, and monitors that only they check have no data",
  },
};
export type Feature = keyof typeof FEATURES;
export const FEATURE_NAMES = Object.keys(FEATURES) as Feature[];

export const includes = (limits: Limits, feature: Feature) =>
  limits.features?.includes(feature) ?? false;

/** "5 services per page", or "Unlimited members". */
export function spellQuota(quota: Quota, limits: Limits) {
  const { noun, per } = QUOTAS[quota];
  const limit = limits[quota];
  return limit == null ? `Unlimited ${noun}s` : count(limit, noun) + per;
}

export const spellDays = (days: number) =>
  days % 365 === 0 ? count(days / 365, "year") : count(days, "day");

const isFeature = (name: Quota | Feature): name is Feature => name in FEATURES;

/** Why one more cannot be added, in the server's words; null when it can. */
export function refusal(plans: Plan[], planId: string, name: Quota | Feature, used: number) {
  const allows = ({ limits }: Plan) =>
    isFeature(name) ? includes(limits, name) : used < (limits[name] ?? Infinity);
  const rank = plans.findIndex(({ id }) => id === planId);
  const plan = plans[rank];
  if (!plan || allows(plan)) return null;

  const rule = isFeature(name)
    ? `does not include ${FEATURES[name].noun}`
    : `allows ${spellQuota(name, plan.limits)}`;
  const lifting = plans.slice(rank).find(allows);
  const offer = lifting ? ` Upgrade to ${lifting.name} to lift this limit.` : "";
  return `The ${plan.name} plan ${rule}.${offer}`;
}

export const usedOf = ({ usage }: Subscription, name: Quota | Feature) =>
  isFeature(name) ? 0 : usage[name].used;

/** What would pause, stretch or be hidden under the `next` limits. */
export function losses({ limits, usage }: Pick<Subscription, "limits" | "usage">, next: Limits) {
  const over = QUOTA_NAMES.filter((quota) => usage[quota].used > (next[quota] ?? Infinity));
  const gone = FEATURE_NAMES.filter((name) => includes(limits, name) && !includes(next, name));
  const found = [
    ...over.map((quota) => {
      const most = QUOTAS[quota].per ? "up to " : "";
      const first = quota === "members" ? "owners keep their places first" : "the newest pause";
      return `Room for ${spellQuota(quota, next)}, and you have ${most}${usage[quota].used.toLocaleString()}: ${first}`;
    }),
    ...gone.map((name) => FEATURES[name].loss),
  ];
  if (next.min_interval_seconds > limits.min_interval_seconds) {
    found.push(`Monitors are checked at most every ${formatDuration(next.min_interval_seconds)}`);
  }
  if (next.history_days != null && next.history_days < (limits.history_days ?? Infinity)) {
    found.push(`Incidents resolved over ${spellDays(next.history_days)} ago are hidden`);
  }
  return found;
}
