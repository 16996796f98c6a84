// The other systems that are told about incidents.

import { Webhook } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { LimitNotice, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useChannels } from "./api";
import { ChannelDialog } from "./ChannelDialog";
import { ChannelRow } from "./ChannelRow";

export function ChannelsScreen() {
  const [creating, setCreating] = useState(false);
  const close = () => setCreating(false);
  const { configure } = useAccess();
  const limit = useLimit("channels");
  return (
    <Screen
      title="Channels"
      description="Where Belfry sends incidents, besides mail and the desktop app."
      actions={
        configure && <CreateButton onClick={() => setCreating(true)}>New channel</CreateButton>
      }
    >
      <LimitNotice reason={limit} />
      <PagedList
        label="Channels"
        query={useChannels()}
        empty={
          <Empty icon={Webhook} title="No channels yet">
            Add a webhook to get a signed request whenever an incident opens, changes or resolves.
          </Empty>
        }
      >
        {(channel) => <ChannelRow key={channel.id} channel={channel} />}
      </PagedList>
      {creating && (
        <WithinLimit reason={limit} onClose={close}>
          <ChannelDialog onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}
