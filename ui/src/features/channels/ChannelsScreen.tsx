// The other systems that are told about incidents.

import { Webhook } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { WholeList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { LimitNotice, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useChannels } from "./api";
import { ChannelDialog } from "./ChannelDialog";
import { ChannelRow } from "./ChannelRow";

/** A delivery changes the time of a channel's last one without an event. */
const POLL_MS = 15_000;

export function ChannelsScreen() {
  const [creating, setCreating] = useState(false);
  const close = () => setCreating(false);
  const { configure } = useAccess();
  const limit = useLimit("channels");
  return (
    <Screen
      title="Channels"
      description="Shared places that hear of incidents: all of them when there is no escalation policy, and otherwise those that it names."
      actions={
        configure && <CreateButton onClick={() => setCreating(true)}>New channel</CreateButton>
      }
    >
      <LimitNotice reason={limit} />
      <WholeList
        label="Channels"
        query={useChannels(POLL_MS)}
        empty={
          <Empty icon={Webhook} title="No channels yet">
            Send incidents to Slack, Discord, Teams, Telegram, ntfy, PagerDuty, a phone, a mailbox
            or a webhook of your own.
          </Empty>
        }
      >
        {(channel) => <ChannelRow key={channel.id} channel={channel} />}
      </WholeList>
      {creating && (
        <WithinLimit reason={limit} onClose={close}>
          <ChannelDialog onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}
