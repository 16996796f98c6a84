// The organization on screen, and the menu that leads to the person's others.
import * as Radix from "@radix-ui/react-dropdown-menu";
import { Check, ChevronsUpDown, Plus } from "lucide-react";
import { useRef, useState } from "react";
import { Logo } from "../../components/Logo";
import { useShortcuts } from "../../components/useShortcuts";
import { ROLES } from "../team/roles";
import { switchTo } from "./choice";
import { useWorkspace } from "./context";
import { NewOrganizationDialog } from "./NewOrganizationDialog";

export function Switcher() {
  const { organization, organizations } = useWorkspace();
  const [open, setOpen] = useState(false);
  const [creating, setCreating] = useState(false);
  const trigger = useRef<HTMLButtonElement>(null);
  const wantsNew = useRef(false);
  const name = organization?.name ?? "No organization";
  useShortcuts({ o: () => setOpen(true) });

  // The dialog waits for focus to be back on the trigger, so that it can return there.
  function onClosed(event: Event) {
    if (!wantsNew.current) return;
    wantsNew.current = false;
    event.preventDefault();
    trigger.current?.focus();
    setCreating(true);
  }

  return (
    <>
      <Radix.Root modal={false} open={open} onOpenChange={setOpen}>
        <Radix.Trigger
          ref={trigger}
          className="button quiet switcher"
          aria-label={`${name}: switch organization`}
          aria-keyshortcuts="o"
        >
          <Logo size={22} />
          <strong className="truncate">{name}</strong>
          <ChevronsUpDown />
        </Radix.Trigger>
        <Radix.Portal container={document.querySelector("main")}>
          <Radix.Content
            className="menu switcher-menu"
            align="start"
            sideOffset={4}
            onCloseAutoFocus={onClosed}
          >
            <Radix.RadioGroup
              value={organization?.id}
              onValueChange={(id) => id !== organization?.id && switchTo(id)}
            >
              {organizations.map(({ id, name, role }) => (
                <Radix.RadioItem key={id} value={id} className="menu-item">
                  <Check />
                  <span className="truncate">{name}</span>
                  <span className="hint">{ROLES[role].label}</span>
                </Radix.RadioItem>
              ))}
            </Radix.RadioGroup>
            {organizations.length > 0 && <Radix.Separator className="menu-separator" />}
            <Radix.Item
              className="menu-item"
              onSelect={() => {
                wantsNew.current = true;
              }}
            >
              <Plus />
              New organization
            </Radix.Item>
          </Radix.Content>
        </Radix.Portal>
      </Radix.Root>
      {creating && <NewOrganizationDialog onClose={() => setCreating(false)} />}
    </>
  );
}
