// Pages the person alone with a test incident, and goes to it.
import { useLocation } from "wouter";
import type { Severity } from "../../api/types";
import { Form } from "../../components/form/Form";
import { Checkbox, SelectField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Section } from "../../components/Screen";
import { labelsOf } from "../../components/Status";
import { SEVERITY } from "../incidents/status";
import { startDrill } from "./api";

export function Drill() {
  const [, navigate] = useLocation();
  const form = useForm({ severity: "critical" as Severity, with_delays: false }, async (drill) => {
    navigate(`/incidents/${(await startDrill(drill)).id}`);
  });
  return (
    <Section title="Drill">
      <div className="card padded">
        <Form form={form} submitLabel="Page me now">
          <p className="muted">
            Opens a test incident that pages you and nobody else, by your saved rules. Its timeline
            shows how each way went.
          </p>
          <div className="filter">
            <SelectField
              label="Severity"
              options={labelsOf(SEVERITY)}
              {...form.field("severity")}
            />
          </div>
          <Checkbox
            label="Wait as a real page would"
            hint="Otherwise every way is tried at once."
            {...form.field("with_delays")}
          />
        </Form>
      </div>
    </Section>
  );
}
