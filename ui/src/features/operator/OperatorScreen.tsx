// Every organization's subscription, for the person who runs the server.
import "./operator.css";
import { useInfiniteQuery } from "@tanstack/react-query";
import { CreditCard } from "lucide-react";
import { api, unwrap } from "../../api/client";
import type { SubscriptionRow } from "../../api/types";
import { Empty } from "../../components/Empty";
import { Row, Rows, ShowMore } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { formatMoney } from "../../format/money";
import { formatDate } from "../../format/time";
import { accessEndsAt, BILLING_STATUS, isInForce, lookOf } from "../billing/standing";

const COUNTED = ["active", "past_due", "cancelled", "expired"] as const;

const useReport = () =>
  useInfiniteQuery({
    queryKey: ["operator"],
    queryFn: ({ pageParam: cursor }) =>
      unwrap(api.GET("/admin/subscriptions", { params: { query: { cursor } } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (last) => last.next_cursor,
    select: ({ pages }) => pages[0] && { ...pages[0], items: pages.flatMap(({ items }) => items) },
  });

export function OperatorScreen() {
  const query = useReport();
  return (
    <Screen
      title="Operator"
      description="Every subscription on this server. Revenue counts active and past-due ones, before discounts and tax."
    >
      <Loaded query={query}>
        {({ items, counts, mrr_cents, currency }) => (
          <>
            <dl className="card padded totals">
              <div>
                <dt>Monthly recurring revenue</dt>
                <dd className="figure">{formatMoney(mrr_cents, currency)}</dd>
              </div>
              {COUNTED.map((status) => (
                <div key={status}>
                  <dt>{BILLING_STATUS[status].label}</dt>
                  <dd className="figure">{(counts[status] ?? 0).toLocaleString()}</dd>
                </div>
              ))}
            </dl>
            <Section title="Subscriptions">
              {items.length === 0 ? (
                <Empty icon={CreditCard} title="Nobody has subscribed yet" />
              ) : (
                <Rows label="Subscriptions">
                  {items.map((row) => (
                    <SubscriptionLine key={row.organization_id} row={row} currency={currency} />
                  ))}
                </Rows>
              )}
              <ShowMore query={query} />
            </Section>
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function nextDate(row: SubscriptionRow) {
  const end = accessEndsAt(row);
  if (end) return `${isInForce(row) ? "Ends" : "Ended"} ${formatDate(end)}`;
  return row.next_billing_date && `Renews ${formatDate(row.next_billing_date)}`;
}

function SubscriptionLine({ row, currency }: { row: SubscriptionRow; currency: string }) {
  return (
    <Row
      title={row.organization_name}
      lead={<Status {...lookOf(row)} {...(row.payment_pending && { label: "Pending" })} />}
      tags={<span className="hint">{row.organization_slug}</span>}
      detail={
        <>
          <code>{[row.plan_id, row.stripe_customer_id].filter(Boolean).join(" · ")}</code>
          {row.cancel_reason && <div className="prose">Reason: {row.cancel_reason}</div>}
        </>
      }
    >
      <div>
        <div>{formatMoney(row.monthly_cents, currency)} a month</div>
        <div>{nextDate(row)}</div>
      </div>
    </Row>
  );
}
