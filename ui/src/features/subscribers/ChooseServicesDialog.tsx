// Changes which services a subscriber hears of.
import type { Subscriber } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { useForm } from "../../components/form/useForm";
import { ServicePicker } from "../services/ServicePicker";
import { useKnownServices } from "../services/useKnownServices";
import { updateSubscriber } from "./api";
import { nameOf, SERVICES_HINT } from "./kinds";

export function ChooseServicesDialog({
  subscriber,
  onClose,
}: {
  subscriber: Subscriber;
  onClose(): void;
}) {
  const { existing } = useKnownServices();
  const form = useForm({ service_ids: subscriber.service_ids }, ({ service_ids }) =>
    updateSubscriber(subscriber.id, { service_ids: existing(service_ids) }).then(onClose),
  );
  return (
    <FormDialog
      title="Choose services"
      description={nameOf(subscriber)}
      form={form}
      submitLabel="Save"
      onClose={onClose}
    >
      <ServicePicker
        label="Services"
        hint={SERVICES_HINT}
        pageId={subscriber.status_page_id}
        {...form.field("service_ids")}
      />
    </FormDialog>
  );
}
