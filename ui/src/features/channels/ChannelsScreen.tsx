// The other systems that are told about incidents.
import { Webhook } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useChannels } from "./api";
import { ChannelDialog } from "./ChannelDialog";
import { ChannelRow } from "./ChannelRow";

export function ChannelsScreen() {
  const [creating, setCreating] = useState(false);
  return (
    <Screen
      title="Channels"
      description="Where Belfry sends incidents, besides mail and the desktop app."
      actions={<CreateButton onClick={() => setCreating(true)}>New channel</CreateButton>}
    >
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
      {creating && <ChannelDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}
