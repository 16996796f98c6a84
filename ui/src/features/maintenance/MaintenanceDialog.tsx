// Plans a maintenance or changes one.
import { changes } from "../../api/changes";
import type { Maintenance } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { Checkbox, TextArea, TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { localZone } from "../../format/time";
import { PageField } from "../pages/PageField";
import { ServicePicker } from "../services/ServicePicker";
import { createMaintenance, updateMaintenance } from "./api";
import { TimingFields } from "./TimingFields";
import { toBody, toValues } from "./values";

export function MaintenanceDialog({
  maintenance,
  onClose,
}: {
  maintenance?: Maintenance;
  onClose(): void;
}) {
  const form = useForm(toValues(maintenance, localZone()), async (values, opened) => {
    if (maintenance)
      await updateMaintenance(maintenance.id, changes(toBody(opened), toBody(values)));
    else await createMaintenance(toBody(values));
    onClose();
  });

  return (
    <FormDialog
      title={maintenance ? "Edit maintenance" : "Plan maintenance"}
      form={form}
      submitLabel={maintenance ? "Save" : "Schedule"}
      onClose={onClose}
    >
      <TextField label="Title" placeholder="Database upgrade" {...form.field("title")} />
      <TextArea
        label="Message"
        hint="What customers should expect. Markdown works."
        rows={2}
        optional
        {...form.field("body")}
      />
      <ServicePicker
        label="Services"
        hint="With none chosen, it covers the whole page."
        {...form.field("service_ids")}
      />
      {form.values.service_ids.length === 0 && <PageField {...form.field("status_page_id")} />}
      <TimingFields form={form} />
      <Checkbox label="Tell subscribers" {...form.field("notify")} />
      {form.values.notify && (
        <TextField
          label="Notice"
          hint="How long before each window they are told, such as 2h or 3d."
          {...form.field("notice_minutes")}
        />
      )}
    </FormDialog>
  );
}
