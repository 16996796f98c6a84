// The customers who are told of a page's incidents and maintenance.

import { Download, Mail, Upload } from "lucide-react";
import { useState } from "react";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useAction } from "../../components/useAction";
import { useDashboard } from "../dashboard/api";
import { useAccess } from "../organizations/context";
import { PageFilter, usePageChoice } from "../pages/PageField";
import { WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { MailNotice } from "../settings/MailNotice";
import { exportSubscribers, useSubscribers } from "./api";
import { ImportDialog } from "./ImportDialog";
import { NewSubscriberDialog } from "./NewSubscriberDialog";
import { SubscriberRow } from "./SubscriberRow";

export function SubscribersScreen() {
  const choice = usePageChoice();
  const [dialog, setDialog] = useState<"add" | "import">();
  const close = () => setDialog(undefined);
  const { configure } = useAccess();
  const page = choice.query.data?.find(({ id }) => id === choice.pageId);
  const limit = useLimit("subscribers");
  const download = useAction(exportSubscribers);
  return (
    <Screen
      title="Subscribers"
      description="Customers who are told of public incidents and maintenance, once they have confirmed."
      actions={
        configure && (
          <>
            {page && (
              <>
                <Button icon={Upload} onClick={() => setDialog("import")}>
                  Import
                </Button>
                <Button icon={Download} busy={download.busy} onClick={() => download.run(page)}>
                  Export
                </Button>
              </>
            )}
            <CreateButton onClick={() => setDialog("add")}>New subscriber</CreateButton>
          </>
        )
      }
    >
      <MailNotice delivery={useDashboard().data?.mail_delivery} />
      <PageFilter choice={choice}>{(pageId) => <Subscribers pageId={pageId} />}</PageFilter>
      {dialog === "import" && page && <ImportDialog page={page} onClose={close} />}
      {dialog === "add" && (
        <WithinLimit reason={page?.paused_reason ?? limit} onClose={close}>
          <NewSubscriberDialog pageId={choice.pageId} onClose={close} />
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
          Customers subscribe on your status page, or you can add or import them here.
        </Empty>
      }
    >
      {(subscriber) => <SubscriberRow key={subscriber.id} subscriber={subscriber} />}
    </PagedList>
  );
}
