// The ways by which a person can be reached, and whether each is ready.
import { useState } from "react";
import type { Contact, ContactWay } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { useSmsCredit } from "../billing/api";
import { useWorkspace } from "../organizations/context";
import { PAUSED_BY_PLAN, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { updateContact } from "./api";
import { PhoneDialog } from "./PhoneDialog";
import { PushDialog } from "./PushDialog";

const OPTIONAL = {
  push: { name: "push", removal: { push: null }, Dialog: PushDialog },
  sms: { name: "SMS", removal: { phone: null }, Dialog: PhoneDialog },
};
type Optional = keyof typeof OPTIONAL;

export function Ways({ contact }: { contact: Contact }) {
  const { is_desktop_connected, push_host, phone, can_sms, rules } = contact;
  const { user } = useWorkspace();
  const limit = useLimit("channels");
  const hasNoCredit = useSmsCredit().data?.balance === 0;
  const [editing, setEditing] = useState<Optional>();
  const [removing, setRemoving] = useState<Optional>();
  const Editor = editing && OPTIONAL[editing].Dialog;

  function status(way: ContactWay, isSetUp: unknown) {
    if (!isSetUp) return <Status tone="neutral" label="Not set up" />;
    if (limit && way !== "mail") return <Status {...PAUSED_BY_PLAN} />;
    if (way === "sms" && hasNoCredit) return <Status tone="major" label="No credit" />;
    const isUsed = rules.some((rule) => rule.way === way);
    return <Status tone={isUsed ? "ok" : "degraded"} label={isUsed ? "In use" : "In no rule"} />;
  }
  function actions(way: Optional, isSetUp: unknown) {
    const { name } = OPTIONAL[way];
    if (!isSetUp) return <Button onClick={() => setEditing(way)}>Set up {name}</Button>;
    const items = [
      { label: "Change", run: () => setEditing(way) },
      { label: "Remove", danger: true, run: () => setRemoving(way) },
    ];
    return <Menu subject={name} items={items} />;
  }
  const desktop = is_desktop_connected ? (
    <Status tone="ok" label="Connected" />
  ) : (
    <Status tone="neutral" label="Not connected" />
  );

  return (
    <Section title="Ways to reach you">
      <Rows label="Ways">
        <Row
          title="Desktop app"
          lead={desktop}
          detail="Alerts you at once, whenever it is running and signed in."
        />
        <Row title="Mail" lead={status("mail", true)} detail={user.email} />
        <Row
          title="Push"
          lead={status("push", push_host)}
          detail={push_host ? `Through ${push_host}` : "To the ntfy app on your phone."}
          actions={actions("push", push_host)}
        />
        <Row
          title="SMS"
          lead={status("sms", phone)}
          detail={
            can_sms
              ? (phone ?? "To your phone.")
              : "This server cannot send SMS. Its operator can set up Twilio."
          }
          actions={(can_sms || phone) && actions("sms", phone)}
        />
      </Rows>
      {Editor && (
        <WithinLimit reason={limit} onClose={() => setEditing(undefined)}>
          <Editor contact={contact} onClose={() => setEditing(undefined)} />
        </WithinLimit>
      )}
      {removing && (
        <ConfirmDialog
          title={`Remove ${OPTIONAL[removing].name}?`}
          description="You are no longer paged this way. Take it out of your rules first."
          submitLabel="Remove"
          onConfirm={() => updateContact(OPTIONAL[removing].removal)}
          onClose={() => setRemoving(undefined)}
        />
      )}
    </Section>
  );
}
