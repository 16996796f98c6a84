// The address of a person's shifts, for their calendar program.
import { useState } from "react";
import { Button } from "../../components/Button";
import { CopyField } from "../../components/CopyField";
import { ConfirmDialog } from "../../components/Dialog";
import { Section } from "../../components/Screen";
import { resetCalendar } from "./api";

export function CalendarFeed({ url }: { url: string }) {
  const [resetting, setResetting] = useState(false);
  return (
    <Section title="Calendar feed">
      <div className="card padded form-group">
        <p className="muted">
          Subscribe to this address in your calendar to see your shifts. Whoever has it can read
          them.
        </p>
        <CopyField label="Calendar address" value={url} />
        <div className="form-actions">
          <Button variant="wary" onClick={() => setResetting(true)}>
            Reset address
          </Button>
        </div>
      </div>
      {resetting && (
        <ConfirmDialog
          title="Reset the calendar's address?"
          description="Calendars that use the old address stop updating."
          submitLabel="Reset"
          onConfirm={resetCalendar}
          onClose={() => setResetting(false)}
        />
      )}
    </Section>
  );
}
