// What the organization uses, against each limit.
import type { Subscription } from "../../api/types";
import { Section } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { QUOTA_NAMES, QUOTAS, type Quota } from "../plans/limits";

const NOTES: Partial<Record<Quota, string>> = {
  services_per_page: "On the fullest page",
  monitors_per_service: "On the fullest service",
  subscribers: "Confirmed or not",
  members: "With open invitations",
};

export function Usage({ subscription }: { subscription: Subscription }) {
  return (
    <Section title="Usage">
      <ul className="card usage" aria-label="Usage">
        {QUOTA_NAMES.map((quota) => {
          const { used, limit } = subscription.usage[quota];
          const share = limit === null ? 0 : used / Math.max(limit, 1);
          return (
            <li key={quota} className={share > 1 ? "tone-degraded" : undefined}>
              <div className="muted">{QUOTAS[quota].label}</div>
              <div className="actions">
                <span>
                  <strong>{used.toLocaleString()}</strong> of{" "}
                  {limit?.toLocaleString() ?? "unlimited"}
                </span>
                {share > 1 && <Tag tone="degraded">Over the limit</Tag>}
              </div>
              <div className="usage-bar">
                <span style={{ width: `${Math.min(share, 1) * 100}%` }} />
              </div>
              <div className="hint">{NOTES[quota]}</div>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
