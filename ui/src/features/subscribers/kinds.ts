// The kinds of subscriber, and what each is called.
import type { Subscriber, SubscriberKind } from "../../api/types";

export const KINDS: Record<SubscriberKind, string> = {
  email: "Email",
  webhook: "Webhook",
  slack: "Slack",
};

export const nameOf = ({ email, url_host, kind }: Subscriber) => email ?? url_host ?? KINDS[kind];

export const SERVICES_HINT = "With none chosen, they hear of the whole page.";
