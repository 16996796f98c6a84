// Creates another organization and goes there.
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { localZone } from "../../format/time";
import { createOrganization } from "./api";
import { switchTo } from "./choice";

export function NewOrganizationDialog({ onClose }: { onClose(): void }) {
  const form = useForm({ name: "" }, async ({ name }) => {
    switchTo((await createOrganization({ name, time_zone: localZone() })).id);
  });
  return (
    <FormDialog
      title="New organization"
      description="It has its own pages, monitors and team. You will be its owner."
      form={form}
      submitLabel="Create organization"
      onClose={onClose}
    >
      <TextField label="Name" hint="The name on its status page." {...form.field("name")} />
    </FormDialog>
  );
}
