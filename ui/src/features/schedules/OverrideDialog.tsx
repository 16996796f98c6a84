// Puts one person on call for any stretch of a schedule.
import { invalid } from "../../api/errors";
import { FormDialog } from "../../components/Dialog";
import { SelectField, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { fromLocalInput, localZone, toLocalInput } from "../../format/time";
import { useOrganization } from "../organizations/context";
import { useMembers } from "../team/api";
import { createOverride } from "./api";
import { available } from "./people";

/** What the form starts with: by default, a day from now. */
export interface Stretch {
  from?: string | null;
  to?: string | null;
}

const DAY_MS = 86_400_000;

export function OverrideDialog({
  scheduleId,
  from,
  to,
  onClose,
}: Stretch & { scheduleId: string; onClose(): void }) {
  const members = useMembers();
  const start = from ?? new Date().toISOString();
  const initial = {
    member_id: useOrganization().member_id,
    starts_at: toLocalInput(start),
    ends_at: toLocalInput(to ?? new Date(Date.parse(start) + DAY_MS).toISOString()),
  };
  const form = useForm(initial, async (values) => {
    const [starts_at, ends_at] = [values.starts_at, values.ends_at].map(fromLocalInput);
    if (!starts_at) throw invalid("starts_at", "Give a date and a time.");
    if (!ends_at) throw invalid("ends_at", "Give a date and a time.");
    await createOverride({
      schedule_id: scheduleId,
      member_id: values.member_id,
      starts_at,
      ends_at,
    });
    onClose();
  });
  const people = available(members.data ?? []).map(({ id, display_name }) => [id, display_name]);
  return (
    <FormDialog
      title="New override"
      description={`One person is on call for a while, whoever's turn it is. Times are in ${localZone().replaceAll("_", " ")}.`}
      form={form}
      submitLabel="Add override"
      onClose={onClose}
    >
      <SelectField
        label="Who"
        hint={members.error?.message}
        options={Object.fromEntries(people)}
        {...form.field("member_id")}
      />
      <div className="form-row">
        <TextField label="From" type="datetime-local" {...form.field("starts_at")} />
        <TextField label="Until" type="datetime-local" {...form.field("ends_at")} />
      </div>
    </FormDialog>
  );
}
