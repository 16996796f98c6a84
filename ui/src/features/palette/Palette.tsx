// The command palette, and the button and the keys that open it.
import "./palette.css";
import * as Radix from "@radix-ui/react-dialog";
import { Search } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { Button } from "../../components/Button";
import { MODIFIER } from "../../components/useShortcuts";
import { useResponses } from "../incidents/useResponses";
import { CommandList } from "./CommandList";
import type { Command } from "./search";

export function Palette({ onChosen }: { onChosen(): void }) {
  const [open, setOpen] = useState(false);
  const opener = useRef<HTMLElement>(null);
  const chosen = useRef<Command>(null);
  const responses = useResponses();

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
      if (event.key.toLowerCase() !== "k") return;
      event.preventDefault();
      // Leaving the screen from under another dialog would throw away what was typed in it.
      if (!document.querySelector(".dialog:not(.palette)")) setOpen((was) => !was);
    }
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);

  // A command waits for the focus to be back, so that a dialog it opens can return there.
  function onClosed(event: Event) {
    event.preventDefault();
    opener.current?.focus();
    chosen.current?.run();
    chosen.current = null;
  }

  function choose(command: Command) {
    chosen.current = command;
    setOpen(false);
    onChosen();
  }

  return (
    <Radix.Root open={open} onOpenChange={setOpen}>
      <Radix.Trigger asChild>
        <Button icon={Search} aria-keyshortcuts="Control+K Meta+K">
          Search
          <kbd aria-hidden>{MODIFIER} K</kbd>
        </Button>
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Overlay className="overlay">
          <Radix.Content
            className="dialog palette"
            aria-describedby={undefined}
            onOpenAutoFocus={() => {
              opener.current = document.activeElement as HTMLElement | null;
            }}
            onCloseAutoFocus={onClosed}
          >
            <Radix.Title hidden>Command palette</Radix.Title>
            <CommandList responses={responses} onChoose={choose} />
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}
