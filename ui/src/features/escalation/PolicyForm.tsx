// A policy's name, steps and repeats, with the timeline that they make.
import { useLocation } from "wouter";
import { changes } from "../../api/changes";
import { invalid } from "../../api/errors";
import type { EscalationPolicy, EscalationStep } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { minutesOf } from "../../components/form/durations";
import { Form } from "../../components/form/Form";
import { SelectField, TextField } from "../../components/form/fields";
import { ItemsField } from "../../components/form/ItemsField";
import { keyed } from "../../components/form/items";
import { useForm } from "../../components/form/useForm";
import { Section } from "../../components/Screen";
import { formatMinutes, parseWhole } from "../../format/duration";
import { count } from "../../format/numbers";
import { createPolicy, updatePolicy } from "./api";
import { PolicyTimeline } from "./PolicyTimeline";
import { StepFields, type StepValues } from "./StepFields";
import { LIST_NAMES, type Target } from "./targets";

const REPEATS: Record<string, string> = Object.fromEntries(
  Array.from({ length: 10 }, (_, times) => [times, times ? count(times, "more time") : "Never"]),
);

const stepValues = (step: EscalationStep = {}): StepValues => ({
  schedule_ids: step.schedule_ids ?? [],
  member_ids: step.member_ids ?? [],
  channel_ids: step.channel_ids ?? [],
  delay_minutes: formatMinutes(step.delay_minutes ?? 10),
});

export function PolicyForm({ policy, known }: { policy?: EscalationPolicy; known: Target[] }) {
  const [, navigate] = useLocation();
  const initial = {
    name: policy?.name ?? "",
    steps: (policy?.steps ?? [{}]).map((step) => keyed(stepValues(step))),
    repeat_count: String(policy?.repeat_count ?? 0),
  };
  const toBody = ({ name, steps, repeat_count }: typeof initial) => ({
    name,
    repeat_count: Number(repeat_count),
    steps: steps.map(({ key: _, ...step }, index) => ({
      ...step,
      delay_minutes: minutesOf(`steps[${index}].delay_minutes`, step.delay_minutes, 1, 1440),
    })),
  });
  const form = useForm(initial, async (values, opened) => {
    const empty = values.steps.findIndex((step) => LIST_NAMES.every((list) => !step[list].length));
    if (empty >= 0)
      throw invalid(`steps[${empty}].member_ids`, "Add someone, or remove this step.");
    if (policy) await updatePolicy(policy.id, changes(toBody(opened), toBody(values)));
    else await createPolicy(toBody(values));
    navigate("/escalation");
  });
  const draft = form.values.steps.map((step) => ({
    ...step,
    delay_minutes: parseWhole(step.delay_minutes, 60) ?? 0,
  }));

  return (
    <div className="split">
      <div className="card padded">
        <Form
          form={form}
          submitLabel={policy ? "Save" : "Create policy"}
          secondary={<ButtonLink href="/escalation">Cancel</ButtonLink>}
        >
          <TextField label="Name" {...form.field("name")} />
          <ItemsField<StepValues>
            noun="step"
            max={20}
            ordered
            blank={stepValues}
            itemError={(index, name) => form.itemError("steps", index, name)}
            {...form.field("steps")}
          >
            {(field) => <StepFields field={field} known={known} />}
          </ItemsField>
          <SelectField
            label="Repeat"
            hint="Goes through the steps again before the owners are paged."
            options={REPEATS}
            {...form.field("repeat_count")}
          />
        </Form>
      </div>
      <Section title="If nobody answers">
        <div className="card padded">
          <PolicyTimeline steps={draft} repeats={Number(form.values.repeat_count)} known={known} />
        </div>
      </Section>
    </div>
  );
}
