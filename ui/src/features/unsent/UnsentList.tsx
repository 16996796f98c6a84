// What this person wrote that the server does not have yet, above every screen.
import "./unsent.css";
import { CircleX, Clock } from "lucide-react";
import { useState } from "react";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { named } from "../organizations/choice";
import { useWorkspace } from "../organizations/context";
import { discard, keep, type Unsent, useUnsent } from "./store";

function nounOf(entry: Unsent) {
  if (entry.kind === "acknowledge") return "Acknowledgement";
  return entry.status === "resolved" ? "Resolution" : "Update";
}

export function UnsentList() {
  const entries = useUnsent(useWorkspace().user.id);
  if (entries.length === 0) return null;
  return (
    <div className="unsent" aria-live="polite">
      <Rows label="Not sent yet">
        {entries.map((entry) => (
          <Entry key={entry.key} entry={entry} />
        ))}
      </Rows>
    </div>
  );
}

function Entry({ entry }: { entry: Unsent }) {
  const { organization, organizations } = useWorkspace();
  const [confirming, setConfirming] = useState(false);
  const elsewhere =
    entry.organizationId !== organization?.id && named(organizations, entry.organizationId);
  const retry = () => keep({ ...entry, refusal: undefined });

  return (
    <Row
      tall
      title={`${nounOf(entry)}: ${entry.title}`}
      lead={
        entry.refusal ? (
          <Status tone="major" icon={CircleX} label="Not sent" />
        ) : (
          <Status tone="degraded" icon={Clock} label="Waiting" />
        )
      }
      tags={
        <span className="hint">
          {elsewhere && `${elsewhere.name} · `}
          <Time at={entry.writtenAt} />
        </span>
      }
      detail={
        <>
          {entry.kind === "update" && <p className="prose">{entry.body}</p>}
          {entry.refusal && <p className="trouble">{entry.refusal}</p>}
        </>
      }
      actions={
        <>
          {entry.refusal && <Button onClick={retry}>Send again</Button>}
          <Button onClick={() => (entry.kind === "update" ? setConfirming(true) : discard(entry))}>
            Discard
          </Button>
          {confirming && (
            <ConfirmDialog
              title="Discard this update?"
              description="Its text is kept nowhere else."
              submitLabel="Discard update"
              onConfirm={async () => discard(entry)}
              onClose={() => setConfirming(false)}
            />
          )}
        </>
      }
    />
  );
}
