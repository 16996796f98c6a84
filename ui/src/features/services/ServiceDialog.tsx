// Creates a service or changes one.

import { useId } from "react";
import { changes } from "../../api/changes";
import type { Service } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { Checkbox, TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { PolicyField } from "../escalation/PolicyField";
import { PageField } from "../pages/PageField";
import { LimitNotice } from "../plans/Limit";
import { createService, updateService, useServices } from "./api";
import { Dependencies } from "./Dependencies";
import { useServiceLimit } from "./useServiceLimit";

interface Props {
  service?: Service;
  /** Where a new service goes. */
  pageId?: string;
  onClose(): void;
}

export function ServiceDialog({ service, pageId, onClose }: Props) {
  const initial = {
    name: service?.name ?? "",
    slug: service?.slug ?? "",
    description: service?.description ?? "",
    group_name: service?.group_name ?? "",
    status_page_id: service?.status_page_id ?? pageId ?? "",
    is_visible: service?.is_visible ?? true,
    show_response_time: service?.show_response_time ?? false,
    escalation_policy_id: service?.escalation_policy_id ?? "",
    depends_on_ids: service?.depends_on_ids ?? [],
  };
  const toBody = (values: typeof initial) => ({
    ...values,
    slug: service ? values.slug : undefined,
    group_name: values.group_name.trim() || null,
    status_page_id: values.status_page_id || undefined,
    escalation_policy_id: values.escalation_policy_id || null,
  });
  const form = useForm(initial, async (values, opened) => {
    if (service) await updateService(service.id, changes(toBody(opened), toBody(values)));
    else await createService(toBody(values));
    onClose();
  });
  const limit = useServiceLimit(form.values.status_page_id);
  const groupsId = useId();
  const groups = new Set(useServices().data?.flatMap(({ group_name }) => group_name ?? []));

  return (
    <FormDialog
      title={service ? "Edit service" : "New service"}
      form={form}
      submitLabel={service ? "Save" : "Create service"}
      onClose={onClose}
    >
      <TextField label="Name" placeholder="API" {...form.field("name")} />
      {service && (
        <TextField
          label="Slug"
          hint="Its short name in addresses. Changing it breaks links that use it."
          {...verbatim}
          {...form.field("slug")}
        />
      )}
      <TextField label="Description" optional {...form.field("description")} />
      <TextField
        label="Group"
        hint="Services with the same group are shown together."
        optional
        list={groupsId}
        {...form.field("group_name")}
      />
      <datalist id={groupsId}>
        {[...groups].map((group) => (
          <option key={group} value={group} />
        ))}
      </datalist>
      <PageField {...form.field("status_page_id")} />
      {form.values.status_page_id !== initial.status_page_id && !form.failure && (
        <LimitNotice reason={limit} />
      )}
      <Checkbox
        label="Show on the status page"
        hint="A hidden service is still monitored, and still alerts your team."
        {...form.field("is_visible")}
      />
      <Checkbox
        label="Show response times on the page"
        hint="A chart of how quickly its monitors were answered."
        {...form.field("show_response_time")}
      />
      <PolicyField
        none="None: tell every member and channel"
        {...form.field("escalation_policy_id")}
      />
      <Dependencies serviceId={service?.id} {...form.field("depends_on_ids")} />
    </FormDialog>
  );
}
