// Every setting of a monitor, for creating and for editing.

import type { Service } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { Checkbox, SelectField, TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { formatDuration } from "../../format/duration";
import { useSubscription } from "../plans/api";
import { serviceOptions } from "../services/api";
import { MonitorLimit, NewServiceLimit } from "./PlanNotice";
import { RequestFields } from "./RequestFields";
import type { MonitorValues } from "./values";

interface Props {
  initial: MonitorValues;
  services: Service[];
  /** Absent for a monitor that does not exist yet. */
  monitorId?: string;
  save(values: MonitorValues, opened: MonitorValues): Promise<void>;
}

export function MonitorForm({ initial, services, monitorId, save }: Props) {
  const form = useForm(initial, save);
  const options = { ...(!monitorId && { "": "A new service" }), ...serviceOptions(services) };
  const plan = useSubscription().data;
  const shortest =
    plan && `${formatDuration(plan.limits.min_interval_seconds)} or longer on ${plan.plan_name}.`;
  const service = services.find(({ id }) => id === form.values.service_id);
  const needsRoom = plan && (!monitorId || service?.id !== initial.service_id);
  const cancel = (
    <ButtonLink href={monitorId ? `/monitors/${monitorId}` : "/monitors"}>Cancel</ButtonLink>
  );

  return (
    <div className="card padded">
      <Form form={form} submitLabel={monitorId ? "Save" : "Create monitor"} secondary={cancel}>
        {needsRoom &&
          !form.busy &&
          (service ? <MonitorLimit service={service} /> : <NewServiceLimit />)}
        <TextField
          label="URL"
          placeholder="example.com/health"
          inputMode="url"
          autoFocus
          {...verbatim}
          {...form.field("url")}
        />
        <TextField
          label="Name"
          hint="For your team. Customers see only the service."
          optional={!monitorId}
          {...form.field("name")}
        />
        <div className="form-row">
          <SelectField<string> label="Service" options={options} {...form.field("service_id")} />
          {form.values.service_id === "" && (
            <TextField label="Service name" placeholder="Website" {...form.field("service_name")} />
          )}
        </div>
        <div className="form-row">
          <TextField
            label="Interval"
            hint={shortest ?? "Such as 30s or 5m."}
            {...verbatim}
            {...form.field("interval_seconds")}
          />
          <TextField
            label="Timeout"
            hint="Up to 60s."
            {...verbatim}
            {...form.field("timeout_seconds")}
          />
          <TextField
            label="Failures before down"
            hint="In a row, from 1 to 10."
            inputMode="numeric"
            {...form.field("failure_threshold")}
          />
        </div>
        <div className="form-row">
          <TextField
            label="Expected status"
            placeholder="Any 2xx"
            inputMode="numeric"
            optional
            {...form.field("expected_status")}
          />
          <TextField
            label="Keyword"
            hint="Text that the reply must contain."
            optional
            {...verbatim}
            {...form.field("keyword")}
          />
        </div>
        <Checkbox
          label="Publish its incidents"
          hint="Otherwise they are staff-only. The service's status follows the monitor either way."
          {...form.field("auto_publish")}
        />
        <Checkbox
          label="Active"
          hint="A paused monitor makes no checks."
          {...form.field("is_active")}
        />
        <RequestFields
          form={form}
          open={initial.method !== "GET" || initial.headers.length > 0 || initial.body === null}
        />
      </Form>
    </div>
  );
}
