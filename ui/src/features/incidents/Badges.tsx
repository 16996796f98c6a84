// The tags that set an incident apart: where it came from, and why it may be quiet.
import type { Incident } from "../../api/types";
import { Tag } from "../../components/Status";

export function Badges({ incident }: { incident: Incident }) {
  const { source, held_reason, snoozed_until, is_flapping, resolved_at } = incident;
  return (
    <>
      {source === "alert" && <Tag>Alert</Tag>}
      {source === "drill" && <Tag>Drill</Tag>}
      {!resolved_at && held_reason && <Tag tone="maintenance">Held</Tag>}
      {!resolved_at && snoozed_until && <Tag tone="maintenance">Snoozed</Tag>}
      {!resolved_at && is_flapping && <Tag tone="degraded">Flapping</Tag>}
    </>
  );
}
