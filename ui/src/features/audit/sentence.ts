// An audit entry's action, such as `monitor.updated`, as the words around its subject.

const NOUNS: Record<string, string> = {
  api_key: "API key",
  page: "status page",
  policy: "escalation policy",
};
const VERBS: Record<string, string> = { updated: "changed" };

/** `%` stands for the subject's name. Other actions read well as "verb the noun %". */
const PHRASES: Record<string, string> = {
  "settings.updated": "changed the settings of %",
  "incident.update_posted": "posted an update to the incident %",
  "incident.update_corrected": "corrected an update to the incident %",
  "incident.postmortem_written": "edited the post-mortem of the incident %",
  "incident.drill_started": "paged themselves with the drill %",
  "maintenance.created": "planned the maintenance %",
  "maintenance.ended": "ended or skipped a window of the maintenance %",
  "maintenance.deleted": "cancelled the maintenance %",
  "page.branded": "changed the branding of the status page %",
  "page.domain_verified": "checked the domain of the status page %",
  "schedule.override_added": "added an override to the schedule %",
  "schedule.override_changed": "changed an override of the schedule %",
  "schedule.override_removed": "removed an override from the schedule %",
  "schedule.note_written": "changed the hand-off note of the schedule %",
  "integration.key_replaced": "replaced the key of the integration %",
  "monitor.ping_url_replaced": "replaced the ping URL of the monitor %",
  "probe.token_replaced": "replaced the token of the probe %",
  "subscriber.imported": "imported subscribers: %",
  "invitation.created": "invited %",
  "invitation.updated": "changed the invitation to %",
  "invitation.deleted": "withdrew the invitation to %",
  "member.joined": "joined the team",
  "member.deleted": "removed % from the team",
  "member.made_member": "made % a member",
  "member.made_admin": "made % an admin",
  "member.made_owner": "made % an owner",
  "subscriber.created": "added the subscriber %",
  "subscriber.deleted": "removed the subscriber %",
  "billing.checkout_opened": "opened the payment page",
  "billing.plan_changed": "changed the plan to %",
  "billing.cancel_requested": "cancelled the subscription to %",
  "billing.reactivated": "reactivated the subscription to %",
  "billing.pending": "is waiting for the payment for %",
  "billing.none": "reported that the subscription to % did not start",
  "billing.active": "reported the subscription to % as active",
  "billing.past_due": "reported a failed payment for %",
  "billing.cancelled": "reported the subscription to % as cancelled",
  "billing.expired": "reported the subscription to % as expired",
};

/** `pro_monthly` reads as "Pro monthly". */
const planName = (id: string) => id.charAt(0).toUpperCase() + id.slice(1).replaceAll("_", " ");

export function sentence(action: string, subjectName: string) {
  const [kind = "", verb = ""] = action.split(".");
  const plain = (words: Record<string, string>, word: string) =>
    words[word] ?? word.replaceAll("_", " ");
  const phrase = PHRASES[action] ?? `${plain(VERBS, verb)} the ${plain(NOUNS, kind)} %`;
  const [before = "", after] = phrase.split("%");
  const subject = kind === "billing" ? planName(subjectName) : subjectName;
  return { before, subject: after === undefined ? "" : subject, after: after ?? "" };
}
