// The prepaid credit that SMS draws on, and buying more of it.
import { useEffect, useState } from "react";
import type { Catalogue } from "../../api/types";
import { Button } from "../../components/Button";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { toast } from "../../components/Toasts";
import { formatMoney } from "../../format/money";
import { count } from "../../format/numbers";
import { useAccess } from "../organizations/context";
import { useLimit } from "../plans/useLimit";
import { startSmsCheckout, useSmsCredit } from "./api";
import { PAYMENT_POLL_MS, PaymentDialog, usePayment } from "./PaymentDialog";

export function SmsCredit({ catalogue: { sms_pack, currency } }: { catalogue: Catalogue }) {
  const { manage } = useAccess();
  const limit = useLimit("channels");
  const payment = usePayment<void>(startSmsCheckout);
  const { isIdle, reset } = payment;
  const query = useSmsCredit(isIdle ? undefined : PAYMENT_POLL_MS);
  const balance = query.data?.balance ?? 0;
  const [before, setBefore] = useState(0);
  const isPaid = !isIdle && balance > before;

  useEffect(() => {
    if (!isPaid) return;
    reset();
    toast("The SMS credit was added");
  }, [isPaid, reset]);

  function buy() {
    setBefore(balance);
    payment.mutate();
  }

  if (!query.error && !query.data?.is_for_sale && balance === 0) return null;
  const pack = sms_pack
    ? `${count(sms_pack.credits, "credit")} for ${formatMoney(sms_pack.cents, currency)}`
    : "";
  return (
    <Section title="SMS credit">
      <Loaded query={query}>
        {({ is_low, is_for_sale }) => (
          <div className="card padded current-plan">
            <div>
              <div className="actions">
                <h3>{count(balance, "credit")}</h3>
                {is_low && !limit && (
                  <Status
                    tone="degraded"
                    label={balance > 0 ? "Running low" : "No SMS can be sent"}
                  />
                )}
              </div>
              <p className="muted">
                {limit
                  ? "Your plan does not include SMS."
                  : "A credit sends one segment of an SMS. Without credit, pages still go out in every other way."}
              </p>
            </div>
            {is_for_sale && !limit && (
              <div className="actions">
                <span className="muted">{pack}</span>
                {manage && (
                  <Button busy={payment.isPending} onClick={buy}>
                    Buy a pack
                  </Button>
                )}
              </div>
            )}
          </div>
        )}
      </Loaded>
      {!isIdle && <PaymentDialog payment={payment} description={`${pack}, paid once.`} />}
    </Section>
  );
}
