// When a maintenance's windows fall.
import "./maintenance.css";
import type { Weekday } from "../../api/types";
import { Checkbox, SelectField, TextField } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import type { FormState } from "../../components/form/useForm";
import { movedEnd, REPEATS, WEEKDAYS } from "./timing";
import type { Values } from "./values";

export function TimingFields({ form }: { form: FormState<Values> }) {
  const { starts_at, ends_at, repeat, weekdays } = form.values;
  function moveStart(start: string) {
    form.field("starts_at").onChange(start);
    form.field("ends_at").onChange(movedEnd(starts_at, ends_at, start));
  }
  const toggle = (day: Weekday, on: boolean) =>
    form
      .field("weekdays")
      .onChange(on ? [...weekdays, day] : weekdays.filter((other) => other !== day));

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
        <fieldset>
          <legend>On</legend>
          <div className="weekdays">
            {(Object.keys(WEEKDAYS) as Weekday[]).map((day) => (
              <Checkbox
                key={day}
                label={WEEKDAYS[day]}
                name="weekdays"
                value={weekdays.includes(day)}
                onChange={(on) => toggle(day, on)}
              />
            ))}
          </div>
          <p className="hint">With none, it repeats on the day of the first window.</p>
        </fieldset>
      )}
    </>
  );
}
