// A schedule's overrides that have not ended, the soonest first.
import { Plus } from "lucide-react";
import { useState } from "react";
import type { Override } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { useNow } from "../../components/useNow";
import { formatSpan } from "../../format/time";
import { useMembers } from "../team/api";
import { deleteOverride, useOverrides } from "./api";
import { personOf } from "./people";

export function Overrides({ scheduleId, onAdd }: { scheduleId: string; onAdd(): void }) {
  const now = useNow();
  const query = useOverrides(scheduleId);
  const members = useMembers().data;
  const [removing, setRemoving] = useState<Override>();
  const nameOf = ({ member_id }: Override) => (members ? personOf(members, member_id).name : "…");
  const data = query.data
    ?.filter(({ ends_at }) => Date.parse(ends_at) > now)
    .toSorted((a, b) => Date.parse(a.starts_at) - Date.parse(b.starts_at));
  return (
    <Section
      title="Overrides"
      aside={
        <Button icon={Plus} onClick={onAdd}>
          New override
        </Button>
      }
    >
      <Loaded query={{ data, error: query.error, refetch: query.refetch }}>
        {(overrides) =>
          overrides.length === 0 ? (
            <p className="card padded muted">None are coming up. Anyone on the team can add one.</p>
          ) : (
            <Rows label="Overrides">
              {overrides.map((override) => (
                <Row
                  key={override.id}
                  title={nameOf(override)}
                  tags={Date.parse(override.starts_at) <= Date.now() && <Tag>Under way</Tag>}
                  detail={formatSpan(override.starts_at, override.ends_at)}
                  actions={<Button onClick={() => setRemoving(override)}>Remove</Button>}
                />
              ))}
            </Rows>
          )
        }
      </Loaded>
      {removing && (
        <ConfirmDialog
          title={`Remove the override by ${nameOf(removing)}?`}
          description={`${formatSpan(removing.starts_at, removing.ends_at)} goes back to whoever's turn it is.`}
          submitLabel="Remove override"
          onConfirm={() => deleteOverride(removing.id)}
          onClose={() => setRemoving(undefined)}
        />
      )}
    </Section>
  );
}
