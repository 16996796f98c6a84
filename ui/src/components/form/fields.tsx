// Labelled controls, each tied to its hint and its error.
import { type ComponentProps, type ReactNode, useId } from "react";
import type { Binding } from "./useForm";

interface Labelled {
  label: string;
  hint?: ReactNode;
  optional?: boolean;
}

type Native<Tag extends "input" | "textarea"> = Omit<ComponentProps<Tag>, "value" | "onChange">;

/** For addresses and identifiers, which a phone must not "correct". */
export const verbatim = { autoCapitalize: "none", autoCorrect: "off", spellCheck: false };

function useNote(hint: ReactNode, error?: string) {
  const id = useId();
  const text = error ?? hint;
  return {
    control: {
      id,
      "aria-invalid": Boolean(error),
      "aria-describedby": text ? `${id}-note` : undefined,
    },
    note: text && (
      <p id={`${id}-note`} className={error ? "field-error" : "hint"} role={error && "alert"}>
        {text}
      </p>
    ),
  };
}

type FieldProps = Labelled & {
  error?: string;
  children(control: ReturnType<typeof useNote>["control"]): ReactNode;
};

export function Field({ label, hint, optional, error, children }: FieldProps) {
  const { control, note } = useNote(hint, error);
  return (
    <div className="field">
      <div className="field-label">
        <label htmlFor={control.id}>{label}</label>
        {optional && <span className="hint">Optional</span>}
      </div>
      {children(control)}
      {note}
    </div>
  );
}

export function TextField({
  label,
  hint,
  optional,
  error,
  onChange,
  ...input
}: Labelled & Binding<string> & Native<"input">) {
  return (
    <Field {...{ label, hint, optional, error }}>
      {(control) => (
        <input
          autoComplete="off"
          {...control}
          {...input}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export function TextArea({
  label,
  hint,
  optional,
  error,
  onChange,
  ...input
}: Labelled & Binding<string> & Native<"textarea">) {
  return (
    <Field {...{ label, hint, optional, error }}>
      {(control) => (
        <textarea
          rows={3}
          {...control}
          {...input}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

/** `options` maps each value to its label, in the order shown. */
export function SelectField<Value extends string>({
  options,
  name,
  value,
  onChange,
  ...field
}: Labelled & Binding<Value> & { options: Record<NoInfer<Value>, string> }) {
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          name={name}
          value={value}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {Object.entries<string>(options).map(([option, label]) => (
            <option key={option} value={option}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({
  label,
  hint,
  error,
  name,
  value,
  onChange,
}: Labelled & Binding<boolean>) {
  const { control, note } = useNote(hint, error);
  return (
    <div className="checkbox">
      <input
        type="checkbox"
        {...control}
        name={name}
        checked={value}
        onChange={(event) => onChange(event.target.checked)}
      />
      <label htmlFor={control.id}>{label}</label>
      {note}
    </div>
  );
}
