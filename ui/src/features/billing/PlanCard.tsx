// One plan: its price and what it allows.
import { Check } from "lucide-react";
import type { ReactNode } from "react";
import type { Limits, Plan } from "../../api/types";
import { Tag } from "../../components/Status";
import { formatDuration } from "../../format/duration";
import { formatMoney } from "../../format/money";
import {
  FEATURE_NAMES,
  FEATURES,
  includes,
  QUOTA_NAMES,
  spellDays,
  spellQuota,
} from "../plans/limits";
import type { BillingProps } from "./CurrentPlan";
import { offerOf, type Period, setupFeeOwed } from "./offers";

const allowances = (limits: Limits) => [
  ...QUOTA_NAMES.map((quota) => spellQuota(quota, limits)),
  `Checks every ${formatDuration(limits.min_interval_seconds)}`,
  `${limits.history_days == null ? "All" : `${spellDays(limits.history_days)} of`} incident history`,
  ...FEATURE_NAMES.filter((name) => includes(limits, name)).map((name) => FEATURES[name].label),
];

type Props = BillingProps & { plan: Plan; period: Period; children: ReactNode };

export function PlanCard({ plan, period, subscription, catalogue, children }: Props) {
  const { currency } = catalogue;
  const offer = offerOf(plan, period, currency);
  const isFree = plan.id === catalogue.plans[0]?.id;
  const isCurrent = plan.id === subscription.plan;
  const fee = setupFeeOwed(plan, subscription, currency);
  const saving =
    offer?.period === "yearly" ? (plan.monthly_cents ?? 0) * 12 - (plan.yearly_cents ?? 0) : 0;

  return (
    <li className="card padded plan" aria-current={isCurrent || undefined}>
      <header>
        <div className="actions">
          <h3>{plan.name}</h3>
          {isCurrent && <Tag>Current plan</Tag>}
        </div>
        <p className="muted">{plan.description}</p>
      </header>
      <div>
        <div className="actions">
          <p className="muted">
            <span className="figure">{offer?.price ?? (isFree && formatMoney(0, currency))}</span>{" "}
            {offer?.per ?? (!isFree && "Not for sale")}
          </p>
          {saving > 0 && <Tag tone="ok">Save {formatMoney(saving, currency)}</Tag>}
        </div>
        {fee && <p className="muted">Plus a one-time set-up fee of {fee}</p>}
      </div>
      {children || <span />}
      <ul>
        {allowances(plan.limits).map((allowance) => (
          <li key={allowance}>
            <Check />
            {allowance}
          </li>
        ))}
      </ul>
    </li>
  );
}
