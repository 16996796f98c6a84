// A schedule's name, zone and layers.
import { useState } from "react";
import { useLocation } from "wouter";
import { changes } from "../../../api/changes";
import type { Member, Schedule } from "../../../api/types";
import { ButtonLink } from "../../../components/Button";
import { Form } from "../../../components/form/Form";
import { TextField } from "../../../components/form/fields";
import { ItemsField } from "../../../components/form/ItemsField";
import { keyed } from "../../../components/form/items";
import { TimeZoneField } from "../../../components/form/TimeZoneField";
import { useForm } from "../../../components/form/useForm";
import { createSchedule, updateSchedule } from "../api";
import { LayerFields } from "./LayerFields";
import { blankLayer, type LayerValues, layerValues, toLayer } from "./values";

interface Props {
  schedule?: Schedule;
  zone: string;
  members: Member[];
}

export function ScheduleForm({ schedule, zone, members }: Props) {
  const [, navigate] = useLocation();
  const [initial] = useState(() => ({
    name: schedule?.name ?? "",
    time_zone: zone,
    layers: (schedule?.layers.map(layerValues) ?? [blankLayer(zone)]).map(keyed),
  }));
  const toBody = (values: typeof initial) => ({ ...values, layers: values.layers.map(toLayer) });
  const form = useForm(initial, async (values, opened) => {
    const { id } = schedule
      ? await updateSchedule(schedule.id, changes(toBody(opened), toBody(values)))
      : await createSchedule(toBody(values));
    navigate(`/schedules/${id}`);
  });
  const { time_zone } = form.values;
  const cancel = (
    <ButtonLink href={schedule ? `/schedules/${schedule.id}` : "/schedules"}>Cancel</ButtonLink>
  );
  return (
    <div className="card padded">
      <Form form={form} submitLabel={schedule ? "Save" : "Create schedule"} secondary={cancel}>
        <div className="form-row">
          <TextField label="Name" placeholder="Primary" {...form.field("name")} />
          <TimeZoneField
            hint="Hand-offs keep their time, summer and winter."
            {...form.field("time_zone")}
          />
        </div>
        <p className="muted">
          A layer is one rotation. A later layer takes the place of an earlier one wherever it has
          someone.
        </p>
        <ItemsField<LayerValues>
          noun="layer"
          max={10}
          ordered
          blank={() => blankLayer(time_zone)}
          itemError={(index, name) => form.itemError("layers", index, name)}
          {...form.field("layers")}
        >
          {(field) => <LayerFields field={field} members={members} zone={time_zone} />}
        </ItemsField>
      </Form>
    </div>
  );
}
