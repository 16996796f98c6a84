// The state of a form: its values, its submission, and which error belongs to which field.
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { ApiError } from "../../api/errors";

export interface Binding<Value> {
  name: string;
  value: Value;
  onChange(value: Value): void;
  error?: string;
}

export interface Submission {
  submit(): void;
  busy: boolean;
  /** The last refusal, as a whole. */
  failure: Error | null;
  /** What went wrong, unless the fields say it all. */
  message: string | null;
}

type Action<Values> = (values: Values) => Promise<unknown>;

export interface FormState<Values> extends Submission {
  values: Values;
  setValues(values: Values): void;
  /** Runs `action` in place of saving. Its refusal is shown like that of a submission. */
  rehearse(action: Action<Values>): void;
  rehearsing: boolean;
  /** Forgets the last refusal. */
  dismiss(): void;
  field<Name extends keyof Values & string>(name: Name): Binding<Values[Name]>;
  /** The refusal of one field of a list's item, which the API names like `steps[0].delay_minutes`. */
  itemError(list: keyof Values & string, index: number, name: string): string | undefined;
}

const ITEM_FIELD = /\[\d+\]\.\w+$/;

/** Values are named like the API's fields, which is how a refusal finds its place. */
export function useForm<Values extends object>(
  initial: Values,
  save: (values: Values, baseline: Values) => Promise<unknown>,
): FormState<Values> {
  // Live data may change `initial` under an open form; edits are measured from what it last held.
  const [baseline, setBaseline] = useState(initial);
  const [values, setValues] = useState(initial);
  const mutation = useMutation({
    mutationFn: async ({ sent, rehearsal }: { sent: Values; rehearsal?: Action<Values> }) =>
      rehearsal ? rehearsal(sent) : save(sent, baseline),
    onSuccess(_, { sent, rehearsal }) {
      if (!rehearsal) setBaseline(sent);
    },
  });
  const rehearsing = mutation.isPending && mutation.variables.rehearsal !== undefined;
  const busy = mutation.isPending && !rehearsing;

  const failure = mutation.error;
  const errors = failure instanceof ApiError ? failure.fields : [];
  const allPlaced =
    errors.length > 0 && errors.every(({ field }) => field.replace(ITEM_FIELD, "") in values);
  // An error is about the value that was sent, so it goes once that is edited.
  const errorOf = (name: keyof Values, path: string) =>
    mutation.variables?.sent[name] === values[name]
      ? errors.find(({ field }) => field === path)?.message
      : undefined;

  return {
    values,
    setValues,
    failure,
    dismiss: mutation.reset,
    busy,
    rehearsing,
    message: failure && !allPlaced ? failure.message : null,
    submit() {
      if (!busy) mutation.mutate({ sent: values });
    },
    rehearse(rehearsal) {
      if (!mutation.isPending) mutation.mutate({ sent: values, rehearsal });
    },
    field: (name) => ({
      name,
      value: values[name],
      onChange: (value) => setValues((current) => ({ ...current, [name]: value })),
      error: errorOf(name, name),
    }),
    itemError: (list, index, name) => errorOf(list, `${list}[${index}].${name}`),
  };
}
