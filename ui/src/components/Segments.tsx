// A row of buttons that filters the list below it.
import { Button } from "./Button";

interface Props<Value extends string> {
  options: Record<NoInfer<Value>, string>;
  value: Value;
  onChange(value: NoInfer<Value>): void;
}

export function Segments<Value extends string>({ options, value, onChange }: Props<Value>) {
  return (
    <fieldset className="segments" aria-label="Show">
      {(Object.keys(options) as Value[]).map((option) => (
        <Button
          key={option}
          variant="quiet"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
        >
          {options[option]}
        </Button>
      ))}
    </fieldset>
  );
}
