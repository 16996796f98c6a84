// The headers that a monitor sends.
import { Plus, X } from "lucide-react";
import { useId } from "react";
import { Button } from "../../../components/Button";
import { verbatim } from "../../../components/form/fields";
import type { Binding } from "../../../components/form/useForm";
import type { HeaderRow } from "./values";

export function HeadersField({ value: rows, onChange, error }: Binding<HeaderRow[]>) {
  const errorId = useId();
  const edit = (key: number, change: Partial<HeaderRow>) =>
    onChange(rows.map((row) => (row.key === key ? { ...row, ...change } : row)));
  const add = () => onChange([...rows, { key: (rows.at(-1)?.key ?? 0) + 1, name: "", value: "" }]);

  return (
    <fieldset>
      <legend>Headers</legend>
      <div className="row-editor">
        {rows.map(({ key, name, value }, index) => (
          <div key={key} className="inline-fields">
            <input
              aria-label={`Header ${index + 1} name`}
              aria-invalid={Boolean(error)}
              aria-describedby={error && errorId}
              placeholder="Name"
              value={name}
              // A hidden value is saved under its name, and cannot follow a renaming.
              readOnly={value === null}
              onChange={(event) => edit(key, { name: event.target.value })}
              {...verbatim}
            />
            <input
              aria-label={`Header ${index + 1} value`}
              placeholder={value === null ? "Saved. Type to replace it." : "Value"}
              autoComplete="off"
              value={value ?? ""}
              onChange={(event) => edit(key, { value: event.target.value })}
              {...verbatim}
            />
            <Button
              variant="quiet"
              icon={X}
              aria-label={`Remove header ${index + 1}`}
              onClick={() => onChange(rows.filter((row) => row.key !== key))}
            />
          </div>
        ))}
        {error && (
          <p id={errorId} className="field-error" role="alert">
            {error}
          </p>
        )}
        <Button icon={Plus} onClick={add}>
          Add header
        </Button>
      </div>
    </fieldset>
  );
}
