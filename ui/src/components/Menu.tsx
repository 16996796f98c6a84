// The "…" menu that holds an object's less common actions.
import * as Radix from "@radix-ui/react-dropdown-menu";
import { Ellipsis } from "lucide-react";
import { useRef, useState } from "react";
import { Button } from "./Button";

interface Item {
  label: string;
  run(): void;
  danger?: boolean;
  disabled?: boolean;
}

type Items = (Item | false)[];

/** `items` that are costly to work out can be a function, which is called only while it is open. */
export function Menu({ subject, items }: { subject: string; items: Items | (() => Items) }) {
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
        <Button
          ref={trigger}
          variant="quiet"
          icon={Ellipsis}
          aria-label={`Actions for ${subject}`}
        />
      </Radix.Trigger>
      <Radix.Portal container={document.querySelector("main")}>
        <Radix.Content className="menu" align="end" sideOffset={4} onCloseAutoFocus={runChosen}>
          {shown
            .filter((item) => item !== false)
            .map((item) => (
              <Radix.Item
                key={item.label}
                className={item.danger ? "menu-item danger" : "menu-item"}
                disabled={item.disabled}
                onSelect={() => {
                  chosen.current = item;
                }}
              >
                {item.label}
              </Radix.Item>
            ))}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
