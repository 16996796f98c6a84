// Hands an incident to one person, who is paged for it.
import { invalid } from "../../../api/errors";
import type { Incident } from "../../../api/types";
import { FormDialog } from "../../../components/Dialog";
import { SelectField } from "../../../components/form/fields";
import { useForm } from "../../../components/form/useForm";
import { Loaded } from "../../../components/Loaded";
import { toast } from "../../../components/Toasts";
import { useMembers } from "../../team/api";
import { reassign } from "./api";

export function ReassignDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const query = useMembers();
  const form = useForm({ member_id: "" }, async ({ member_id }) => {
    if (!member_id) throw invalid("member_id", "Choose a person.");
    await reassign(incident.id, member_id);
    toast("Incident reassigned");
    onClose();
  });
  return (
    <FormDialog
      title="Reassign this incident"
      description="They are paged now. If they have not acknowledged in ten minutes, escalation starts again."
      form={form}
      submitLabel="Reassign and page"
      onClose={onClose}
    >
      <Loaded query={query}>
        {(members) => (
          <SelectField
            label="Person"
            options={Object.fromEntries([
              ["", "Choose…"],
              ...members
                .filter(({ paused_reason }) => !paused_reason)
                .map(({ id, display_name, email }) => [id, `${display_name} (${email})`]),
            ])}
            {...form.field("member_id")}
          />
        )}
      </Loaded>
    </FormDialog>
  );
}
