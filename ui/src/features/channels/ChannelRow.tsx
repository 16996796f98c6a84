// One channel, with how its last delivery went.

import { CirclePause } from "lucide-react";
import { useState } from "react";
import type { Channel } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status, type StatusLook, Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { toast } from "../../components/Toasts";
import { useAction } from "../../components/useAction";
import { useAccess } from "../organizations/context";
import { PAUSED_BY_PLAN } from "../plans/Limit";
import { deleteChannel, testChannel, updateChannel } from "./api";
import { ChannelDialog } from "./ChannelDialog";
import { wasSwitchedOff } from "./health";
import { KINDS } from "./kinds";

function lookOf(channel: Channel): StatusLook {
  const { is_active, last_error, last_delivery_at, paused_reason } = channel;
  if (paused_reason) return PAUSED_BY_PLAN;
  if (wasSwitchedOff(channel)) return { label: "Switched off", tone: "major" };
  if (!is_active) return { label: "Paused", tone: "neutral", icon: CirclePause };
  if (last_error) return { label: "Failing", tone: "major" };
  return last_delivery_at
    ? { label: "Working", tone: "ok" }
    : { label: "Not used yet", tone: "neutral" };
}

export function ChannelRow({ channel }: { channel: Channel }) {
  const { id, name, is_active, last_error, last_delivery_at } = channel;
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const { configure } = useAccess();
  const toggle = useAction(() => updateChannel(id, { is_active: !is_active }));
  const test = useAction(async () => {
    const { delivered, error } = await testChannel(id);
    if (delivered) toast("The test was delivered");
    else toast(`The test was not delivered. ${error}`, "error");
  });
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    { label: is_active ? "Pause" : "Resume", run: toggle.run },
    { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];

  return (
    <>
      <Row
        title={name}
        lead={<Status {...lookOf(channel)} />}
        tags={channel.is_always_told && <Tag>Always told</Tag>}
        detail={
          <>
            {KINDS[channel.kind].label} to {channel.recipient ?? channel.url_host}
            {channel.paused_reason && (
              <div className="paused-reason">Nothing is sent to it on this plan.</div>
            )}
            {last_error && <div className="trouble">{last_error}</div>}
            {wasSwitchedOff(channel) && <div>Once its address works again, choose Resume.</div>}
          </>
        }
        actions={
          configure && (
            <>
              <Button busy={test.busy} onClick={() => test.run()}>
                Send a test
              </Button>
              <Menu subject={name} items={items} />
            </>
          )
        }
      >
        {last_delivery_at && (
          <span>
            Last delivery <Time at={last_delivery_at} />
          </span>
        )}
      </Row>
      {dialog === "edit" && <ChannelDialog channel={channel} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="It is no longer told about incidents, and escalation steps pass over it. Its address and secrets are lost."
          submitLabel="Delete channel"
          onConfirm={() => deleteChannel(id)}
          onClose={close}
        />
      )}
    </>
  );
}
