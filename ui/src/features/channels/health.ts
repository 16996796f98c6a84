// Whether a channel is broken, as opposed to paused on purpose.
import type { Channel } from "../../api/types";

/** The server pauses a channel whose address is gone for good, and says so only in the error. */
export const wasSwitchedOff = ({ is_active, last_error }: Channel) =>
  !is_active && Boolean(last_error?.endsWith("switched off"));

export const isBroken = (channel: Channel) =>
  !channel.paused_reason &&
  (channel.is_active ? channel.last_error !== null : wasSwitchedOff(channel));
