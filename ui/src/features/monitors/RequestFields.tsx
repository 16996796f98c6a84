// The method, headers and body of a monitor's request.
import "./monitors.css";
import { Plus, X } from "lucide-react";
import { useId } from "react";
import { Button } from "../../components/Button";
import { SelectField, TextArea, verbatim } from "../../components/form/fields";
import type { Binding, FormState } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import type { HeaderRow, MonitorValues } from "./values";

const METHODS = Object.fromEntries(
  ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"].map((method) => [method, method]),
);

export function RequestFields({ form, open }: { form: FormState<MonitorValues>; open: boolean }) {
  const body = form.field("body");
  return (
    <details open={open}>
      <summary>Method, headers and body</summary>
      <div className="form-group">
        <SelectField label="Method" options={METHODS} {...form.field("method")} />
        <Headers {...form.field("headers")} />
        {body.value === null ? (
          <Notice
            tone={body.error ? "major" : "neutral"}
            action={<Button onClick={() => body.onChange("")}>Replace or remove</Button>}
          >
            {body.error ?? "A body is saved. It may hold credentials, so it is not shown."}
          </Notice>
        ) : (
          <TextArea
            label="Body"
            className="mono"
            optional
            {...verbatim}
            {...body}
            value={body.value}
          />
        )}
      </div>
    </details>
  );
}

function Headers({ value: rows, onChange, error }: Binding<HeaderRow[]>) {
  const errorId = useId();
  const edit = (key: number, change: Partial<HeaderRow>) =>
    onChange(rows.map((row) => (row.key === key ? { ...row, ...change } : row)));
  const add = () => onChange([...rows, { key: (rows.at(-1)?.key ?? 0) + 1, name: "", value: "" }]);

  return (
    <fieldset>
      <legend>Headers</legend>
      <div className="headers">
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
