// A row of buttons that changes what is shown below it.
import { Button } from "./Button";

interface Props<Value extends string> {
  label?: string;
  options: Record<NoInfer<Value>, string>;
  value: Value;
  onChange(value: NoInfer<Value>): void;
}

export function Segments<Value extends string>({
  label = "Show",
  options,
  value,
  onChange,
}: Props<Value>) {
  return (
    <fieldset className="segments" aria-label={label}>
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
