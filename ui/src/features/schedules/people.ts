// The members that a schedule names, some of whom may have left.
import type { Member } from "../../api/types";

export const available = (members: Member[]) =>
  members.filter(({ paused_reason }) => !paused_reason);

/** The turn of one who is `gone` is a gap. */
export function personOf(members: Member[], id: string) {
  const member = members.find((member) => member.id === id);
  if (!member) return { name: "Former member", gone: true };
  const gone = member.paused_reason !== null;
  return { name: gone ? `${member.display_name} (paused)` : member.display_name, gone };
}
