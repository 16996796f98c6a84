// Picks days of the week.
import type { Weekday } from "../../api/types";
import { WEEK, WEEKDAYS } from "../../format/weekdays";
import { Checkbox } from "./fields";
import type { Binding } from "./useForm";

export function WeekdaysField({
  hint,
  name,
  value,
  onChange,
}: Binding<Weekday[]> & { hint?: string }) {
  const toggle = (day: Weekday, on: boolean) =>
    onChange(WEEK.filter((other) => (other === day ? on : value.includes(other))));
  return (
    <fieldset>
      <legend>On</legend>
      <div className="weekdays">
        {WEEK.map((day) => (
          <Checkbox
            key={day}
            label={WEEKDAYS[day]}
            name={name}
            value={value.includes(day)}
            onChange={(on) => toggle(day, on)}
          />
        ))}
      </div>
      {hint && <p className="hint">{hint}</p>}
    </fieldset>
  );
}
