// Which way is tried how long after the desktop, and for how grave an incident.
import "./contact.css";
import { invalid } from "../../api/errors";
import type { Contact, ContactRule, ContactWay, Severity } from "../../api/types";
import { minutesOf } from "../../components/form/durations";
import { Form } from "../../components/form/Form";
import { SelectField, TextField } from "../../components/form/fields";
import { ItemsField } from "../../components/form/ItemsField";
import { keyed } from "../../components/form/items";
import { useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { formatMinutes } from "../../format/duration";
import { updateContact } from "./api";

type RuleValues = Omit<ContactRule, "delay_minutes"> & { delay_minutes: string };

const WAYS: Record<ContactWay, string> = { mail: "Mail", push: "Push", sms: "SMS" };
const FROM: Record<Severity, string> = {
  minor: "Every incident",
  major: "Major and critical",
  critical: "Critical only",
};

export function Rules({ contact }: { contact: Contact }) {
  const isSetUp = { mail: true, push: contact.push_host !== null, sms: contact.phone !== null };
  const rules = contact.rules.map((rule) =>
    keyed({ ...rule, delay_minutes: formatMinutes(rule.delay_minutes) }),
  );
  const form = useForm({ rules }, async (values) => {
    const rules = values.rules.map(({ way, min_severity, delay_minutes }, index) => {
      if (!isSetUp[way]) throw invalid(`rules[${index}].way`, "Set this up above first.");
      return {
        way,
        min_severity,
        delay_minutes: minutesOf(`rules[${index}].delay_minutes`, delay_minutes, 0, 240),
      };
    });
    await updateContact({ rules });
    toast("Rules saved");
  });
  const isUnused = (way: ContactWay) =>
    isSetUp[way] && !form.values.rules.some((rule) => rule.way === way);
  const blank = (): RuleValues => ({
    way: (Object.keys(WAYS) as ContactWay[]).find(isUnused) ?? "mail",
    delay_minutes: "5m",
    min_severity: "minor",
  });

  return (
    <Section title="Rules">
      <div className="card padded">
        <Form form={form} submitLabel="Save rules">
          <p className="muted">
            The desktop app comes first, and these follow until someone acknowledges. While no
            desktop is connected, the earliest rule does not wait.
          </p>
          <ItemsField<RuleValues>
            noun="rule"
            max={10}
            blank={blank}
            itemError={(index, name) => form.itemError("rules", index, name)}
            {...form.field("rules")}
          >
            {(field) => (
              <div className="form-row rule">
                <SelectField label="By" options={WAYS} {...field("way")} />
                <TextField label="After" {...field("delay_minutes")} />
                <SelectField label="For" options={FROM} {...field("min_severity")} />
              </div>
            )}
          </ItemsField>
          {form.values.rules.length === 0 && (
            <Notice tone="degraded">Without a rule, only the desktop app can reach you.</Notice>
          )}
        </Form>
      </div>
    </Section>
  );
}
