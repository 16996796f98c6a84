// Picks the escalation policy of a service or an integration.
import { SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { usePolicies } from "./api";

/** `none` says what happens without one. */
export function PolicyField({ none, ...field }: Binding<string> & { none: string }) {
  const { data, error } = usePolicies();
  const options: Record<string, string> = { "": none };
  for (const { id, name } of data ?? []) options[id] = name;
  options[field.value] ??= data ? "Deleted policy" : "…";
  const hint = data?.length === 0 ? "There are none yet. They are made under Escalation." : null;
  return (
    <SelectField
      label="Escalation policy"
      hint={error?.message ?? hint}
      options={options}
      {...field}
    />
  );
}
