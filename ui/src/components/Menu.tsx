// Menus: the "…" that holds an object's less common actions, and one under a button of its own.
import * as Radix from "@radix-ui/react-dropdown-menu";
import { Ellipsis } from "lucide-react";
import { type ComponentProps, useRef, useState } from "react";
import { Button } from "./Button";

interface Item {
  label: string;
  /** Tells apart items that may share a label. */
  id?: string;
  hint?: string;
  run(): void;
  danger?: boolean;
  disabled?: boolean;
}

type Items = (Item | false)[];

interface Props extends ComponentProps<typeof Button> {
  /** If they are costly to work out, a function, which is called only while the menu is open. */
  items: Items | (() => Items);
  heading?: string;
  align?: "start" | "end";
}

export function Menu({ subject, items }: { subject: string } & Pick<Props, "items">) {
  return (
    <MenuButton
      variant="quiet"
      icon={Ellipsis}
      aria-label={`Actions for ${subject}`}
      items={items}
    />
  );
}

export function MenuButton({ items, heading, align = "end", ...button }: Props) {
  const [open, setOpen] = useState(false);
  const shown = open ? (typeof items === "function" ? items() : items) : [];
  const trigger = useRef<HTMLButtonElement>(null);
  const chosen = useRef<Item>(null);

  // An action waits for focus to be back on the trigger, so a dialog it opens can return there.
  function runChosen(event: Event) {
    if (!chosen.current) return;
    event.preventDefault();
    trigger.current?.focus();
    chosen.current.run();
    chosen.current = null;
  }

  return (
    <Radix.Root modal={false} open={open} onOpenChange={setOpen}>
      <Radix.Trigger asChild>
        <Button ref={trigger} {...button} />
      </Radix.Trigger>
      <Radix.Portal container={document.querySelector("main")}>
        <Radix.Content className="menu" align={align} sideOffset={4} onCloseAutoFocus={runChosen}>
          {heading && <Radix.Label className="menu-heading hint">{heading}</Radix.Label>}
          {shown
            .filter((item) => item !== false)
            .map((item) => (
              <Radix.Item
                key={item.id ?? item.label}
                className={item.danger ? "menu-item danger" : "menu-item"}
                disabled={item.disabled}
                onSelect={() => {
                  chosen.current = item;
                }}
              >
                {item.label}
                {item.hint && <span className="hint"> {item.hint}</span>}
              </Radix.Item>
            ))}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
