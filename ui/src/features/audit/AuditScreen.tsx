// Who changed what, newest first.
import { ScrollText } from "lucide-react";
import { api, unwrap } from "../../api/client";
import { UNANNOUNCED_POLL_MS, usePaged } from "../../api/paging";
import type { AuditEntry } from "../../api/types";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { Time } from "../../components/Time";
import { sentence } from "./sentence";

const useAuditLog = () =>
  usePaged(
    ["audit"],
    (query) => unwrap(api.GET("/audit-log", { params: { query } })),
    UNANNOUNCED_POLL_MS,
  );

export function AuditScreen() {
  return (
    <Screen title="Audit log" description="Who changed what, newest first.">
      <PagedList
        label="Audit log"
        query={useAuditLog()}
        empty={<Empty icon={ScrollText} title="Nothing has been changed yet" />}
      >
        {(entry) => <Entry key={entry.id} entry={entry} />}
      </PagedList>
    </Screen>
  );
}

function Entry({ entry }: { entry: AuditEntry }) {
  const { before, subject, after } = sentence(entry.action, entry.subject_name);
  return (
    <li className="row compact">
      <p className="row-main muted">
        <strong>{entry.actor_name}</strong> {before}
        {subject && <strong>{subject}</strong>}
        {after}
      </p>
      <div className="row-facts">
        <Time at={entry.created_at} precise />
      </div>
    </li>
  );
}
