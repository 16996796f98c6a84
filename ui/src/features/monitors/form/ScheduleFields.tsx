// How often a monitor checks, or when a heartbeat's job is due.
import { SelectField, TextField, verbatim } from "../../../components/form/fields";
import { TimeZoneField } from "../../../components/form/TimeZoneField";
import { formatDuration } from "../../../format/duration";
import { useSubscription } from "../../plans/api";
import type { FieldsProps } from "./values";

export function ScheduleFields({ form }: FieldsProps) {
  const plan = useSubscription().data;
  const { kind } = form.values;
  if (kind === "heartbeat") return <JobSchedule form={form} />;
  const usual = plan
    ? `${formatDuration(plan.limits.min_interval_seconds)} or longer on ${plan.plan_name}.`
    : "Such as 30s or 5m.";
  return (
    <div className="form-row">
      <TextField
        label="Interval"
        hint={kind === "domain" ? "1h or longer." : usual}
        {...verbatim}
        {...form.field("interval_seconds")}
      />
      <TextField
        label="Timeout"
        hint="Up to 60s."
        {...verbatim}
        {...form.field("timeout_seconds")}
      />
      <Threshold form={form} />
    </div>
  );
}

function JobSchedule({ form }: FieldsProps) {
  const byCron = form.values.schedule === "cron";
  return (
    <>
      <div className="form-row">
        <SelectField
          label="The job runs"
          options={{ period: "At a fixed period", cron: "On a cron schedule" }}
          {...form.field("schedule")}
        />
        {byCron ? (
          <>
            <TextField
              label="Cron expression"
              className="mono"
              placeholder="0 3 * * *"
              hint="Five fields, as in crontab."
              {...verbatim}
              {...form.field("cron")}
            />
            <TimeZoneField hint="That of the job's machine." {...form.field("time_zone")} />
          </>
        ) : (
          <TextField
            label="Period"
            hint="Such as 15m, 1h or 7d."
            {...verbatim}
            {...form.field("interval_seconds")}
          />
        )}
      </div>
      <div className="form-row">
        <TextField
          label="Grace time"
          hint="How late a ping may be."
          {...verbatim}
          {...form.field("grace_seconds")}
        />
        <Threshold form={form} />
      </div>
    </>
  );
}

const Threshold = ({ form }: FieldsProps) => (
  <TextField
    label="Failures before down"
    hint="In a row, from 1 to 10."
    inputMode="numeric"
    {...form.field("failure_threshold")}
  />
);
