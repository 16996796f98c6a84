// One choice among a few, each with a line that explains it.
import { useId } from "react";
import type { Binding } from "./useForm";

interface Props<Value extends string> extends Binding<Value> {
  label: string;
  options: Record<NoInfer<Value>, { label: string; hint: string }>;
}

export function RadioGroup<Value extends string>({
  label,
  options,
  name,
  value,
  onChange,
}: Props<Value>) {
  const id = useId();
  return (
    <fieldset className="choices">
      <legend>{label}</legend>
      {(Object.keys(options) as Value[]).map((option) => (
        <div key={option} className="checkbox">
          <input
            type="radio"
            id={id + option}
            name={name}
            aria-describedby={`${id}${option}-note`}
            checked={option === value}
            onChange={() => onChange(option)}
          />
          <label htmlFor={id + option}>{options[option].label}</label>
          <p id={`${id}${option}-note`} className="hint">
            {options[option].hint}
          </p>
        </div>
      ))}
    </fieldset>
  );
}
