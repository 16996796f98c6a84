// Says that the plan hides older incidents, so that they are not thought lost.
import { Link } from "wouter";
import { useSubscription } from "./api";
import { spellDays } from "./limits";
import { useOffer } from "./useLimit";

export function HistoryHint() {
  const subscription = useSubscription().data;
  const offer = useOffer();
  const days = subscription?.limits.history_days;
  if (days == null) return null;
  const { text, link } = offer(
    `The ${subscription?.plan_name} plan shows ${spellDays(days)} of history. Older incidents are kept, but hidden.`,
  );
  return (
    <p className="hint">
      {text} {link && <Link href={link.href}>{link.label}</Link>}
    </p>
  );
}
