// Every setting of a monitor, for creating and for editing.
import "./form.css";
import { Play } from "lucide-react";
import { useState } from "react";
import type { Service } from "../../../api/types";
import { Button, ButtonLink } from "../../../components/Button";
import { Form } from "../../../components/form/Form";
import { Checkbox, SelectField, TextField } from "../../../components/form/fields";
import { useForm } from "../../../components/form/useForm";
import { useSubscription } from "../../plans/api";
import { serviceOptions } from "../../services/api";
import { tryMonitor } from "../api";
import { has, isTimed } from "../kinds";
import { MonitorLimit, NewServiceLimit } from "../PlanNotice";
import { AssertionFields } from "./AssertionFields";
import { toCheck } from "./body";
import { NetworkFields, RegistryFields, TlsFields } from "./ConnectionFields";
import { KindPicker } from "./KindPicker";
import { PlaceFields } from "./PlaceFields";
import { AuthenticationFields, RequestFields } from "./RequestFields";
import { placeRefusal } from "./refusal";
import { ScheduleFields } from "./ScheduleFields";
import { TargetFields } from "./TargetFields";
import { Trial, type Tried } from "./Trial";
import type { FieldsProps, MonitorValues } from "./values";

interface Props {
  initial: MonitorValues;
  services: Service[];
  /** Absent for a monitor that does not exist yet. */
  monitorId?: string;
  save(values: MonitorValues, opened: MonitorValues): Promise<void>;
}

export function MonitorForm({ initial, services, monitorId, save }: Props) {
  const form = useForm(initial, (values, opened) => save(values, opened).catch(placeRefusal));
  const { kind } = form.values;
  // Arrow keys move through the kinds, so an address that appears then must not take the focus.
  const [kindChosen, setKindChosen] = useState(false);
  const [tried, setTried] = useState<Tried>();
  const options = { ...(!monitorId && { "": "A new service" }), ...serviceOptions(services) };
  const plan = useSubscription().data;
  const service = services.find(({ id }) => id === form.values.service_id);
  const needsRoom = plan && (!monitorId || service?.id !== initial.service_id);

  async function tryOut(values: MonitorValues) {
    setTried(undefined);
    setTried({ ...(await tryMonitor(toCheck(values), monitorId).catch(placeRefusal)), values });
  }
  const secondary = (
    <>
      {kind !== "heartbeat" && (
        <div className="try-it">
          <Button icon={Play} busy={form.rehearsing} onClick={() => form.rehearse(tryOut)}>
            {form.rehearsing ? "Trying…" : "Try it"}
          </Button>
        </div>
      )}
      <ButtonLink href={monitorId ? `/monitors/${monitorId}` : "/monitors"}>Cancel</ButtonLink>
    </>
  );

  return (
    <div className="card padded monitor-form">
      <Form form={form} submitLabel={monitorId ? "Save" : "Create monitor"} secondary={secondary}>
        {needsRoom &&
          !form.busy &&
          (service ? <MonitorLimit service={service} /> : <NewServiceLimit />)}
        {!monitorId && <KindPicker form={form} onChosen={() => setKindChosen(true)} />}
        <TargetFields form={form} autoFocus={!kindChosen} />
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
        <ScheduleFields form={form} />
        <Checkbox
          label="Publish its incidents"
          hint="Otherwise they are staff-only. The service's status follows the monitor either way."
          {...form.field("auto_publish")}
        />
        <Checkbox
          label="Active"
          hint={`A paused monitor ${kind === "heartbeat" ? "expects no pings" : "makes no checks"}.`}
          {...form.field("is_active")}
        />
        <Folds key={kind} form={form} />
        <div aria-live="polite">
          {tried?.values.kind === kind && <Trial tried={tried} current={form.values} />}
        </div>
      </Form>
    </div>
  );
}

function Folds({ form }: FieldsProps) {
  const { kind } = form.values;
  return (
    <div className="folds">
      {has(kind, "assertions") && <AssertionFields form={form} />}
      {has(kind, "headers") && <RequestFields form={form} />}
      {has(kind, "username") && <AuthenticationFields form={form} />}
      {has(kind, "ca_certificate") && <TlsFields form={form} />}
      {isTimed(kind) && <NetworkFields form={form} />}
      {has(kind, "locations") && <PlaceFields form={form} />}
      {kind === "domain" && <RegistryFields form={form} />}
    </div>
  );
}
