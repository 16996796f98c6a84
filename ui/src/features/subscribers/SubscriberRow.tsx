// One subscriber, who can be confirmed or removed.

import { useState } from "react";
import type { Subscriber } from "../../api/types";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAccess } from "../organizations/context";
import { PAUSED_BY_PLAN, PausedReason } from "../plans/Limit";
import { confirmSubscriber, deleteSubscriber } from "./api";

export function SubscriberRow({ subscriber }: { subscriber: Subscriber }) {
  const { id, email, is_confirmed, paused_reason } = subscriber;
  const { configure } = useAccess();
  const [dialog, setDialog] = useState<"confirm" | "remove">();
  const close = () => setDialog(undefined);
  const items = [
    !is_confirmed && { label: "Confirm for them", run: () => setDialog("confirm") },
    { label: "Remove", danger: true, run: () => setDialog("remove") },
  ];

  return (
    <>
      <Row
        title={email}
        lead={
          paused_reason ? (
            <Status {...PAUSED_BY_PLAN} />
          ) : is_confirmed ? (
            <Status tone="ok" label="Confirmed" />
          ) : (
            <Status tone="neutral" label="Unconfirmed" />
          )
        }
        detail={paused_reason && <PausedReason reason={paused_reason} />}
        actions={configure && <Menu subject={email} items={items} />}
      >
        <span>
          Added <Time at={subscriber.created_at} />
        </span>
      </Row>
      {dialog === "confirm" && (
        <ConfirmDialog
          title={`Confirm ${email}?`}
          description="Do this only if they have agreed to get your incident mail."
          submitLabel="Confirm subscriber"
          danger={false}
          onConfirm={() => confirmSubscriber(id)}
          onClose={close}
        />
      )}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove ${email}?`}
          description="They get no more mail from this page unless they subscribe again."
          submitLabel="Remove subscriber"
          onConfirm={() => deleteSubscriber(id)}
          onClose={close}
        />
      )}
    </>
  );
}
