// A colour, typed or picked. Empty leaves it to the theme.
import { Field, verbatim } from "../../../components/form/fields";
import type { Binding } from "../../../components/form/useForm";

type Props = Binding<string> & { label: string; hint: string; example: string };

export function ColourField({ label, hint, example, error, name, value, onChange }: Props) {
  const digits = /^#?([\da-f]{6}|[\da-f]{3})$/i.exec(value.trim())?.[1];
  const picked = digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  return (
    <Field optional {...{ label, hint, error }}>
      {(control) => (
        <div className="inline-fields">
          <input
            type="color"
            className={picked ? "swatch" : "swatch unset"}
            aria-label={`Pick the ${label.toLowerCase()}`}
            value={picked ?? example}
            onChange={(event) => onChange(event.target.value)}
          />
          <input
            {...control}
            {...verbatim}
            name={name}
            autoComplete="off"
            placeholder={example}
            value={value}
            onChange={(event) => onChange(event.target.value)}
          />
        </div>
      )}
    </Field>
  );
}
