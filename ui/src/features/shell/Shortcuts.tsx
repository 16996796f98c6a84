// The shortcuts that work on every screen, and the dialog that lists them.
import { Keyboard } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Checkbox } from "../../components/form/fields";
import { Section } from "../../components/Screen";
import {
  enableShortcuts,
  MODIFIER,
  shortcutsEnabled,
  useShortcuts,
} from "../../components/useShortcuts";
import { useDestinations } from "./destinations";

const HELP = {
  Anywhere: [
    { label: "Command palette", keys: [MODIFIER, "k"] },
    { label: "Switch organization", keys: ["o"] },
    { label: "Next row", keys: ["j"] },
    { label: "Previous row", keys: ["k"] },
    { label: "Select the row", keys: ["x"] },
    { label: "Create, on a list", keys: ["c"] },
    { label: "Submit a form", keys: [MODIFIER, "Enter"] },
  ],
  "On an incident or its row": [
    { label: "Acknowledge", keys: ["a"] },
    { label: "Post an update", keys: ["u"] },
    { label: "Resolve", keys: ["r"] },
  ],
};

function focusRow(step: 1 | -1) {
  const rows = [...document.querySelectorAll("main .screen .row")].filter((row) =>
    row.querySelector("a, button"),
  );
  const current = rows.findIndex((row) => row.contains(document.activeElement));
  rows[Math.max(0, current + step)]?.querySelector<HTMLElement>("a, button")?.focus();
}

export function Shortcuts() {
  const [, navigate] = useLocation();
  const [open, setOpen] = useState(false);
  const [enabled, setEnabled] = useState(shortcutsEnabled);
  const destinations = useDestinations().all.flatMap(({ key, ...rest }) =>
    key ? { key, ...rest } : [],
  );
  const help = {
    ...HELP,
    "Go to": destinations.map(({ label, key }) => ({ label, keys: ["g", key] })),
  };

  useShortcuts({
    ...Object.fromEntries(destinations.map(({ key, href }) => [`g ${key}`, () => navigate(href)])),
    j: () => focusRow(1),
    k: () => focusRow(-1),
    "?": () => setOpen(true),
  });

  return (
    <>
      <Button
        variant="quiet"
        icon={Keyboard}
        aria-label="Shortcuts"
        title="Shortcuts (?)"
        aria-keyshortcuts="?"
        onClick={() => setOpen(true)}
      />
      {open && (
        <Dialog title="Keyboard shortcuts" onClose={() => setOpen(false)}>
          {Object.entries(help).map(([heading, shortcuts]) => (
            <Section key={heading} title={heading}>
              <dl className="shortcuts">
                {shortcuts.map(({ label, keys }) => (
                  <div key={label}>
                    <dt>{label}</dt>
                    <dd>
                      {keys.map((key) => (
                        <kbd key={key}>{key}</kbd>
                      ))}
                    </dd>
                  </div>
                ))}
              </dl>
            </Section>
          ))}
          <Checkbox
            label="Use single-key shortcuts"
            name="shortcuts"
            value={enabled}
            onChange={(on) => {
              enableShortcuts(on);
              setEnabled(on);
            }}
          />
          <div className="form-actions">
            <Button onClick={() => setOpen(false)}>Close</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
