// Fills a form from a template. With no templates, nothing is shown.
import { useState } from "react";
import type { IncidentTemplate } from "../../api/types";
import { SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { useTemplates } from "./api";

interface Props {
  body: Binding<string>;
  /** Fills in whatever the form has besides the message. */
  onPick(template: IncidentTemplate): void;
}

export function TemplatePicker({ body, onPick }: Props) {
  const templates = useTemplates().data ?? [];
  const [last, setLast] = useState<IncidentTemplate>();
  if (templates.length === 0) return null;
  const untouched = last?.body === body.value;

  function pick(id: string) {
    const template = templates.find((each) => each.id === id);
    setLast(template);
    if (!template) return;
    // What the person wrote themselves is never thrown away.
    const own = untouched ? "" : body.value.trim();
    body.onChange([own, template.body].filter(Boolean).join("\n\n"));
    onPick(template);
  }

  const options = {
    "": "None",
    ...Object.fromEntries(templates.map(({ id, name }) => [id, name])),
  };
  return (
    <SelectField<string>
      label="Template"
      name="template"
      options={options}
      value={last && (body.value || untouched) ? last.id : ""}
      onChange={pick}
    />
  );
}
