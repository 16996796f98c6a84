// One subscriber, who can be confirmed or removed.

import { Lock } from "lucide-react";
import { useState } from "react";
import type { Subscriber } from "../../api/types";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status, type StatusLook, Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAccess } from "../organizations/context";
import { PAUSED_BY_PLAN, PausedReason } from "../plans/Limit";
import { useKnownServices } from "../services/useKnownServices";
import { confirmSubscriber, deleteSubscriber } from "./api";
import { ChooseServicesDialog } from "./ChooseServicesDialog";
import { KINDS, nameOf } from "./kinds";

function lookOf({ paused_reason, is_locked_out, is_confirmed }: Subscriber): StatusLook {
  if (paused_reason) return PAUSED_BY_PLAN;
  if (is_locked_out) return { tone: "degraded", label: "Locked out", icon: Lock };
  return is_confirmed
    ? { tone: "ok", label: "Confirmed" }
    : { tone: "neutral", label: "Unconfirmed" };
}

export function SubscriberRow({ subscriber }: { subscriber: Subscriber }) {
  const { id, kind, service_ids, is_confirmed, is_locked_out, paused_reason } = subscriber;
  const name = nameOf(subscriber);
  const { spell } = useKnownServices();
  const { configure } = useAccess();
  const [dialog, setDialog] = useState<"confirm" | "services" | "remove">();
  const close = () => setDialog(undefined);
  const items = [
    (!is_confirmed || is_locked_out) && {
      label: "Confirm for them",
      run: () => setDialog("confirm"),
    },
    { label: "Choose services", run: () => setDialog("services") },
    { label: "Remove", danger: true, run: () => setDialog("remove") },
  ];

  return (
    <>
      <Row
        title={name}
        lead={<Status {...lookOf(subscriber)} />}
        tags={kind !== "email" && <Tag>{KINDS[kind]}</Tag>}
        detail={
          <>
            {service_ids.length > 0 && <div>Only {spell(service_ids)}</div>}
            {is_locked_out && (
              <div>Subscribed before the page was locked. Confirm them to let them in.</div>
            )}
            <PausedReason reason={paused_reason} />
          </>
        }
        actions={configure && <Menu subject={name} items={items} />}
      >
        <span>
          Added <Time at={subscriber.created_at} />
        </span>
      </Row>
      {dialog === "confirm" && (
        <ConfirmDialog
          title={`Confirm ${name}?`}
          description={
            is_locked_out
              ? "This lets them in: they get this page's updates again, although it is locked."
              : "Do this only if they have agreed to get your updates."
          }
          submitLabel="Confirm subscriber"
          danger={false}
          onConfirm={() => confirmSubscriber(id)}
          onClose={close}
        />
      )}
      {dialog === "services" && <ChooseServicesDialog subscriber={subscriber} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove ${name}?`}
          description="They get no more updates from this page unless they subscribe again."
          submitLabel="Remove subscriber"
          onConfirm={() => deleteSubscriber(id)}
          onClose={close}
        />
      )}
    </>
  );
}
