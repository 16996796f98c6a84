// One layer: its people, how often they hand off, and the hours that it covers.
import type { Hours, Member, Rotation } from "../../../api/types";
import { SelectField, TextField } from "../../../components/form/fields";
import { type ItemFields, ItemsField } from "../../../components/form/ItemsField";
import { WeekdaysField } from "../../../components/form/WeekdaysField";
import { PeopleField } from "./PeopleField";
import { type LayerValues, officeHours } from "./values";

const ROTATIONS: Record<Rotation, string> = { daily: "Daily", weekly: "Weekly", custom: "Custom" };

interface Props {
  field: ItemFields<LayerValues>;
  members: Member[];
  zone: string;
}

export function LayerFields({ field, members, zone }: Props) {
  return (
    <>
      <div className="form-row">
        <TextField label="Layer name" optional {...field("name")} />
        <SelectField label="Rotation" options={ROTATIONS} {...field("rotation")} />
        {field("rotation").value === "custom" && (
          <TextField label="Each turn lasts" hint="Such as 12h or 14d." {...field("shift_hours")} />
        )}
      </div>
      <PeopleField members={members} {...field("member_ids")} />
      <TextField
        label="First hand-off"
        type="datetime-local"
        hint={`When the first person starts, in ${zone.replaceAll("_", " ")}. Later hand-offs follow from it.`}
        {...field("starts_at")}
      />
      <fieldset className="field">
        <legend>Working hours</legend>
        {field("limits").value.length === 0 && (
          <p className="hint">With no time window, the layer covers every hour.</p>
        )}
        <ItemsField<Hours> noun="time window" max={14} blank={officeHours} {...field("limits")}>
          {(hours) => (
            <>
              <WeekdaysField {...hours("weekdays")} />
              <div className="form-row">
                <TextField label="From" type="time" {...hours("from")} />
                <TextField
                  label="Until"
                  type="time"
                  hint={hours("until").value <= hours("from").value && "On the next day."}
                  {...hours("until")}
                />
              </div>
            </>
          )}
        </ItemsField>
      </fieldset>
    </>
  );
}
