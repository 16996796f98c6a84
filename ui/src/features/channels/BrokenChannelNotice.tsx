// Tells admins, above every screen, that a channel is not getting its messages.
import { useLocation } from "wouter";
import { ButtonLink } from "../../components/Button";
import { Notice } from "../../components/Notice";
import { useAccess } from "../organizations/context";
import { useChannels } from "./api";
import { isBroken } from "./health";

export function BrokenChannelNotice() {
  const [location] = useLocation();
  // The list of channels says the same, next to the remedy.
  return useAccess().configure && location !== "/channels" && <Broken />;
}

function Broken() {
  const broken = useChannels().data?.filter(isBroken);
  if (!broken?.[0]) return null;
  return (
    <Notice tone="major" action={<ButtonLink href="/channels">See why</ButtonLink>}>
      Alerts are not reaching{" "}
      {broken.length > 1 ? `${broken.length} channels` : `the channel ${broken[0].name}`}.
    </Notice>
  );
}
