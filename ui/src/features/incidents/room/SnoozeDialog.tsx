// Stops an incident's paging for a while.
import { invalid } from "../../../api/errors";
import type { Incident } from "../../../api/types";
import { FormDialog } from "../../../components/Dialog";
import { TextField } from "../../../components/form/fields";
import { useForm } from "../../../components/form/useForm";
import { Segments } from "../../../components/Segments";
import { toast } from "../../../components/Toasts";
import { formatDuration, parseDuration } from "../../../format/duration";
import { snooze } from "./api";

const USUAL: Record<string, string> = { "15m": "15m", "30m": "30m", "1h": "1h", "4h": "4h" };
const LONGEST_MINUTES = 10_080;

export function SnoozeDialog({ incident, onClose }: { incident: Incident; onClose(): void }) {
  const form = useForm({ minutes: "30m" }, async ({ minutes: typed }) => {
    // Nobody means seconds by a bare number here.
    const seconds = parseDuration(/^\s*\d+\s*$/.test(typed) ? `${typed}m` : typed);
    const minutes = Math.ceil((seconds ?? 0) / 60);
    if (minutes < 1 || minutes > LONGEST_MINUTES) {
      throw invalid("minutes", "Enter a duration from 1m to 7d, such as 45m or 2h.");
    }
    await snooze(incident.id, minutes);
    toast(`Snoozed for ${formatDuration(minutes * 60)}`);
    onClose();
  });
  return (
    <FormDialog
      title="Snooze this incident"
      description="Paging stops. If the incident is still open afterwards, it resumes at the same step."
      form={form}
      submitLabel="Snooze incident"
      onClose={onClose}
    >
      <TextField label="Snooze for" {...form.field("minutes")} />
      <div className="actions">
        <Segments label="Usual lengths" options={USUAL} {...form.field("minutes")} />
      </div>
    </FormDialog>
  );
}
