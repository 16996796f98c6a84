// One probe or region: whether it is connected, and what can be done to it.
import { useState } from "react";
import type { Probe } from "../../api/types";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { PausedReason } from "../plans/Limit";
import { deleteProbe } from "./api";
import { RenameDialog, ReplaceTokenDialog } from "./dialogs";
import { lookOf, nounOf } from "./status";

export function ProbeRow({ probe, editable }: { probe: Probe; editable: boolean }) {
  const { name, version, last_seen_at, paused_reason } = probe;
  const [dialog, setDialog] = useState<"rename" | "replace" | "delete">();
  const close = () => setDialog(undefined);
  const items = [
    { label: "Rename", run: () => setDialog("rename") },
    { label: "Replace token", run: () => setDialog("replace") },
    { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];
  return (
    <>
      <Row
        title={name}
        lead={<Status {...lookOf(probe)} />}
        tags={version && <span className="hint">Version {version}</span>}
        detail={paused_reason && <PausedReason reason={paused_reason} />}
        actions={editable && <Menu subject={name} items={items} />}
      >
        {last_seen_at ? (
          <span>
            Last seen <Time at={last_seen_at} />
          </span>
        ) : (
          "Never connected"
        )}
      </Row>
      {dialog === "rename" && <RenameDialog probe={probe} onClose={close} />}
      {dialog === "replace" && <ReplaceTokenDialog probe={probe} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="Its token stops working at once. Monitors that are checked only from there have no data until they are given another place."
          submitLabel={`Delete ${nounOf(probe.is_region)}`}
          onConfirm={() => deleteProbe(probe)}
          onClose={close}
        />
      )}
    </>
  );
}
