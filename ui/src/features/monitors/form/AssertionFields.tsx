// Further conditions that an HTTP reply must meet, a row each.
import { Plus, X } from "lucide-react";
import { useId, useRef } from "react";
import { flushSync } from "react-dom";
import { Button } from "../../../components/Button";
import { verbatim } from "../../../components/form/fields";
import { GroupError } from "../../../components/form/ItemsField";
import { keyed } from "../../../components/form/items";
import { COMPARISONS, type Comparison, SOURCES, type Source, takesValue } from "../assertions";
import { Fold } from "./Fold";
import type { AssertionRow, FieldsProps } from "./values";

const MOST = 20;
const NEW: AssertionRow = { source: "json", property: "", comparison: "equals", value: "" };

export function AssertionFields({ form }: FieldsProps) {
  const { value: rows, onChange, error } = form.field("assertions");
  const list = useRef<HTMLDivElement>(null);
  const focus = (selector: string) => list.current?.querySelector<HTMLElement>(selector)?.focus();

  function add() {
    flushSync(() => onChange([...rows, keyed(NEW)]));
    focus(".assertion:last-of-type select");
  }
  function remove(index: number) {
    flushSync(() => onChange(rows.toSpliced(index, 1)));
    focus(":scope > .button");
  }

  return (
    <Fold form={form} title="Assertions" holds={["assertions"]}>
      <div ref={list} className="row-editor">
        <p className="hint">The check fails unless the reply meets every one.</p>
        {rows.map((row, index) => (
          <Assertion
            key={row.key}
            row={row}
            number={index + 1}
            error={form.itemError("assertions", index, "value")}
            onChange={(change) => onChange(rows.with(index, { ...row, ...change }))}
            onRemove={() => remove(index)}
          />
        ))}
        <GroupError error={error} />
        {rows.length < MOST && (
          <Button icon={Plus} onClick={add}>
            Add assertion
          </Button>
        )}
      </div>
    </Fold>
  );
}

interface RowProps {
  row: AssertionRow;
  number: number;
  error?: string;
  onChange(change: Partial<AssertionRow>): void;
  onRemove(): void;
}

function Assertion({ row, number, error, onChange, onRemove }: RowProps) {
  const errorId = useId();
  const { property, comparisons } = SOURCES[row.source];
  const label = (part: string) => `Assertion ${number} ${part}`;
  // The server does not say which part of an assertion it refuses.
  const typed = {
    "aria-invalid": Boolean(error),
    "aria-describedby": error && errorId,
    ...verbatim,
  };

  function changeSource(source: Source) {
    const allowed = SOURCES[source].comparisons;
    onChange({
      source,
      comparison: allowed.includes(row.comparison) ? row.comparison : allowed[0],
    });
  }

  return (
    <div className="assertion">
      <div className="assertion-parts">
        <select
          aria-label={label("source")}
          value={row.source}
          onChange={(event) => changeSource(event.target.value as Source)}
        >
          {Object.entries(SOURCES).map(([source, look]) => (
            <option key={source} value={source}>
              {look.label}
            </option>
          ))}
        </select>
        {property && (
          <input
            aria-label={label(property.label)}
            placeholder={property.example}
            value={row.property}
            onChange={(event) => onChange({ property: event.target.value })}
            {...typed}
          />
        )}
        <select
          aria-label={label("comparison")}
          value={row.comparison}
          onChange={(event) => onChange({ comparison: event.target.value as Comparison })}
        >
          {comparisons.map((comparison) => (
            <option key={comparison} value={comparison}>
              {COMPARISONS[comparison]}
            </option>
          ))}
        </select>
        {takesValue(row.comparison) && (
          <input
            aria-label={label("value")}
            placeholder={row.source === "response_time" ? "800ms" : "Value"}
            value={row.value}
            onChange={(event) => onChange({ value: event.target.value })}
            {...typed}
          />
        )}
      </div>
      <Button
        variant="quiet"
        icon={X}
        aria-label={`Remove assertion ${number}`}
        onClick={onRemove}
      />
      {error && (
        <p id={errorId} className="field-error" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}
