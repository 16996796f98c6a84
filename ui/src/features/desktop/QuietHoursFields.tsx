// Turning quiet hours on, and choosing when they are.
import { Checkbox, SelectField } from "../../components/form/fields";
import type { QuietHours } from "../../platform/types";

const NIGHT: QuietHours = { from: "22:00", until: "07:00" };

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "short", timeZone: "UTC" });

/** A list, because WebKitGTK has no time picker. */
const HALF_HOURS = Array.from({ length: 48 }, (_, index) => new Date(index * 30 * 60_000)).map(
  (time) => [time.toISOString().slice(11, 16), clock.format(time)] as const,
);

/** Hours that end as they begin would mean nothing. */
const timesExcept = (other: string) =>
  Object.fromEntries(HALF_HOURS.filter(([time]) => time !== other));

interface Props {
  value: QuietHours | null;
  onChange(value: QuietHours | null): void;
}

export function QuietHoursFields({ value, onChange }: Props) {
  return (
    <>
      <Checkbox
        name="quiet_hours"
        label="Quiet hours"
        hint="Only a page meant for you comes through. Other alerts wait until the hours end."
        value={value !== null}
        onChange={(isOn) => onChange(isOn ? NIGHT : null)}
      />
      {value && (
        <div className="quiet-hours">
          <SelectField
            name="from"
            label="From"
            options={timesExcept(value.until)}
            value={value.from}
            onChange={(from) => onChange({ ...value, from })}
          />
          <SelectField
            name="until"
            label="Until"
            options={timesExcept(value.from)}
            value={value.until}
            onChange={(until) => onChange({ ...value, until })}
          />
        </div>
      )}
    </>
  );
}
