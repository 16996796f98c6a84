// A list of groups of fields, such as a policy's steps, to add to, reorder and remove from.
import { ArrowDown, ArrowUp, Plus, X } from "lucide-react";
import { type MouseEvent, type ReactNode, useRef } from "react";
import { flushSync } from "react-dom";
import { Button } from "../Button";
import { type Keyed, keyed, moved } from "./items";
import type { Binding } from "./useForm";

export type ItemFields<Item> = <Name extends keyof Item & string>(
  name: Name,
) => Binding<Item[Name]>;

interface Props<Item> extends Binding<Keyed<Item>[]> {
  /** What one is called, in lower case. */
  noun: string;
  max: number;
  ordered?: boolean;
  blank(): Item;
  itemError?(index: number, name: string): string | undefined;
  children(field: ItemFields<Item>, index: number): ReactNode;
}

export function ItemsField<Item extends object>(props: Props<Item>) {
  const { noun, max, ordered, blank, itemError, name, value, onChange, error, children } = props;
  const list = useRef<HTMLDivElement>(null);
  const title = noun.charAt(0).toUpperCase() + noun.slice(1);
  const focus = (selector: string) => list.current?.querySelector<HTMLElement>(selector)?.focus();

  function add() {
    flushSync(() => onChange([...value, keyed(blank())]));
    focus(":scope > fieldset:last-of-type > .form-group :is(input, select, button)");
  }
  function remove(index: number) {
    flushSync(() => onChange(value.toSpliced(index, 1)));
    focus(":scope > .button");
  }
  function move(
    { currentTarget: button }: MouseEvent<HTMLButtonElement>,
    from: number,
    to: number,
  ) {
    flushSync(() => onChange(moved(value, from, to)));
    // At either end the button that was pressed is disabled, which would drop the focus.
    if (button.disabled) button.parentElement?.querySelector<HTMLElement>(":enabled")?.focus();
  }
  const fieldsOf =
    (item: Keyed<Item>, index: number): ItemFields<Item> =>
    (field) => ({
      name: `${name}[${index}].${field}`,
      value: item[field],
      onChange: (next) => onChange(value.with(index, { ...item, [field]: next })),
      error: itemError?.(index, field),
    });

  return (
    <div ref={list} className="field-items">
      {value.map((item, index) => {
        const which = `${noun} ${index + 1}`;
        return (
          <fieldset key={item.key} className="field-item" aria-label={`${title} ${index + 1}`}>
            <div className="field-item-header">
              <strong>
                {title} {index + 1}
              </strong>
              {ordered && value.length > 1 && (
                <>
                  <Button
                    variant="quiet"
                    icon={ArrowUp}
                    aria-label={`Move ${which} up`}
                    disabled={index === 0}
                    onClick={(event) => move(event, index, index - 1)}
                  />
                  <Button
                    variant="quiet"
                    icon={ArrowDown}
                    aria-label={`Move ${which} down`}
                    disabled={index === value.length - 1}
                    onClick={(event) => move(event, index, index + 1)}
                  />
                </>
              )}
              <Button
                variant="quiet"
                icon={X}
                aria-label={`Remove ${which}`}
                onClick={() => remove(index)}
              />
            </div>
            <div className="form-group">{children(fieldsOf(item, index), index)}</div>
          </fieldset>
        );
      })}
      <GroupError error={error} />
      {value.length < max && <Button icon={Plus} onClick={add}>{`Add a ${noun}`}</Button>}
    </div>
  );
}

/** The refusal of several controls together. */
export function GroupError({ error }: { error?: string }) {
  return (
    error && (
      <p className="field-error" role="alert">
        {error}
      </p>
    )
  );
}
