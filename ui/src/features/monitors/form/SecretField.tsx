// A value that the server never returns. Once saved, it can only be replaced or removed.
import { useState } from "react";
import { Button } from "../../../components/Button";
import { Field, TextArea, TextField, verbatim } from "../../../components/form/fields";
import type { Binding } from "../../../components/form/useForm";
import type { Secret } from "./values";

interface Props extends Binding<Secret> {
  label: string;
  hint?: string;
  placeholder?: string;
  optional?: boolean;
  shape: "password" | "line" | "lines";
}

export function SecretField({ shape, value, ...field }: Props) {
  const [replacing, setReplacing] = useState(false);
  if (value === null) {
    const replace = () => {
      setReplacing(true);
      field.onChange("");
    };
    return (
      <Field label={field.label} error={field.error}>
        {(control) => (
          <div className="inline-fields">
            <input {...control} value="Saved, and not shown" readOnly />
            <Button aria-label={`Change ${field.label.toLowerCase()}`} onClick={replace}>
              Change
            </Button>
          </div>
        )}
      </Field>
    );
  }
  const input = {
    ...field,
    ...verbatim,
    value,
    autoFocus: replacing,
    ...(replacing && { hint: "Type the new one. Left empty, the saved one is removed." }),
  };
  if (shape === "lines") return <TextArea className="mono" {...input} />;
  // "new-password" stops a browser from filling in the person's own password for the console.
  const masked = shape === "password" && { type: "password", autoComplete: "new-password" };
  return <TextField {...input} {...masked} />;
}
