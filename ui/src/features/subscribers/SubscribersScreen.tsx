// The customers who are mailed about a page's incidents.

import { Mail } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { FormDialog } from "../../components/Dialog";
import { Empty } from "../../components/Empty";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useDashboard } from "../dashboard/api";
import { useAccess } from "../organizations/context";
import { PageFilter, usePageChoice } from "../pages/PageField";
import { WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { MailNotice } from "../settings/MailNotice";
import { createSubscriber, useSubscribers } from "./api";
import { SubscriberRow } from "./SubscriberRow";

export function SubscribersScreen() {
  const choice = usePageChoice();
  const [adding, setAdding] = useState(false);
  const close = () => setAdding(false);
  const { configure } = useAccess();
  const page = choice.query.data?.find(({ id }) => id === choice.pageId);
  const limit = useLimit("subscribers");
  return (
    <Screen
      title="Subscribers"
      description="Customers who are mailed about public incidents, once they have confirmed."
      actions={
        configure && <CreateButton onClick={() => setAdding(true)}>New subscriber</CreateButton>
      }
    >
      <MailNotice delivery={useDashboard().data?.mail_delivery} />
      <PageFilter choice={choice}>{(pageId) => <Subscribers pageId={pageId} />}</PageFilter>
      {adding && (
        <WithinLimit reason={page?.paused_reason ?? limit} onClose={close}>
          <AddDialog pageId={choice.pageId} onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}

function Subscribers({ pageId }: { pageId: string }) {
  return (
    <PagedList
      label="Subscribers"
      query={useSubscribers(pageId)}
      empty={
        <Empty icon={Mail} title="No subscribers yet">
          Customers subscribe on your status page, or you can add them here.
        </Empty>
      }
    >
      {(subscriber) => <SubscriberRow key={subscriber.id} subscriber={subscriber} />}
    </PagedList>
  );
}

function AddDialog({ pageId, onClose }: { pageId: string; onClose(): void }) {
  const form = useForm({ email: "" }, async ({ email }) => {
    await createSubscriber({ email: email.trim(), status_page_id: pageId || undefined });
    onClose();
  });
  return (
    <FormDialog title="New subscriber" form={form} submitLabel="Add subscriber" onClose={onClose}>
      <TextField
        label="Email"
        hint="They are mailed a link, and hear nothing more until they confirm."
        inputMode="email"
        {...verbatim}
        {...form.field("email")}
      />
    </FormDialog>
  );
}
