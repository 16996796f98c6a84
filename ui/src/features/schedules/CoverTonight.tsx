// Hands the person's own shifts of tonight to a colleague, in two clicks.
import { Moon } from "lucide-react";
import type { Member } from "../../api/types";
import { MenuButton } from "../../components/Menu";
import { toast } from "../../components/Toasts";
import { useAction } from "../../components/useAction";
import { useNow } from "../../components/useNow";
import { formatTime } from "../../format/time";
import { useOrganization } from "../organizations/context";
import { useMembers } from "../team/api";
import { createOverride, useCalendar } from "./api";
import { available } from "./people";
import { tonight } from "./tonight";

interface Props {
  scheduleId: string;
  /** Opens the general form. Without it, the button shows only when there is a shift to cover. */
  onOtherTime?(): void;
}

export function CoverTonight({ scheduleId, onOtherTime }: Props) {
  const me = useOrganization().member_id;
  const now = useNow();
  const { from, to } = tonight(now);
  const calendar = useCalendar(scheduleId, from, to);
  const members = useMembers();
  const colleagues = available(members.data ?? []).filter(({ id }) => id !== me);
  const mine =
    calendar.data?.shifts.filter(
      ({ member_id, ends_at }) => member_id === me && Date.parse(ends_at) > now,
    ) ?? [];
  const [first, last] = [mine[0], mine.at(-1)];

  const cover = useAction(async (colleague: Member) => {
    for (const { starts_at, ends_at } of mine) {
      await createOverride({
        schedule_id: scheduleId,
        member_id: colleague.id,
        // Left out, it starts now, so that the hours already served stay the person's own.
        starts_at: Date.parse(starts_at) > Date.now() ? starts_at : undefined,
        ends_at,
      });
    }
    toast(`${colleague.display_name} covers you tonight`);
  });

  function heading() {
    const error = calendar.error ?? members.error;
    if (!calendar.data || !members.data) return error?.message ?? "Looking for your shifts…";
    if (!first || !last) return "You are not on call here tonight.";
    if (colleagues.length === 0) return "There is nobody else on the team yet.";
    const start = Date.parse(first.starts_at) > now ? formatTime(first.starts_at) : "now";
    return `Who takes your shift, from ${start} until ${formatTime(last.ends_at)}?`;
  }

  if (!onOtherTime && !(first && colleagues.length > 0)) return null;
  const items = (first ? colleagues : []).map((colleague) => ({
    id: colleague.id,
    label: colleague.display_name,
    run: () => cover.run(colleague),
  }));
  return (
    <MenuButton
      icon={Moon}
      busy={cover.busy}
      heading={heading()}
      items={[...items, onOtherTime ? { label: "Another time…", run: onOtherTime } : false]}
    >
      Cover me tonight
    </MenuButton>
  );
}
