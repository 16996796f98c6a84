// Sets the number that SMS goes to.
import type { Contact } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { updateContact } from "./api";

export function PhoneDialog({ contact, onClose }: { contact: Contact; onClose(): void }) {
  const form = useForm({ phone: contact.phone ?? "" }, (values) =>
    updateContact(values).then(onClose),
  );
  return (
    <FormDialog title="SMS" form={form} submitLabel="Save" onClose={onClose}>
      <TextField
        label="Phone number"
        hint="With its country code, such as +44 7700 900123."
        type="tel"
        autoComplete="tel"
        {...form.field("phone")}
      />
    </FormDialog>
  );
}
