// When a maintenance's windows fall.
import { SelectField, TextField } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import type { FormState } from "../../components/form/useForm";
import { WeekdaysField } from "../../components/form/WeekdaysField";
import { movedEnd, REPEATS } from "./timing";
import type { Values } from "./values";

export function TimingFields({ form }: { form: FormState<Values> }) {
  const { starts_at, ends_at, repeat } = form.values;
  function moveStart(start: string) {
    form.field("starts_at").onChange(start);
    form.field("ends_at").onChange(movedEnd(starts_at, ends_at, start));
  }

  return (
    <>
      <div className="form-row">
        <TextField
          label="Starts"
          type="datetime-local"
          hint={repeat !== "never" && "The first window."}
          {...form.field("starts_at")}
          onChange={moveStart}
        />
        <TextField label="Ends" type="datetime-local" {...form.field("ends_at")} />
      </div>
      <TimeZoneField
        hint="The times above are on this zone's clocks, summer and winter."
        {...form.field("time_zone")}
      />
      <div className="form-row">
        <SelectField label="Repeat" options={REPEATS} {...form.field("repeat")} />
        {repeat !== "never" && (
          <TextField label="Until" type="date" optional {...form.field("repeat_until")} />
        )}
      </div>
      {repeat === "weekly" && (
        <WeekdaysField
          hint="With none, it repeats on the day of the first window."
          {...form.field("weekdays")}
        />
      )}
    </>
  );
}
