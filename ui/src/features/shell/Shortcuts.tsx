// The shortcuts that work on every screen, and the dialog that lists them.
import { Keyboard } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import { Button } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { Checkbox } from "../../components/form/fields";
import { enableShortcuts, shortcutsEnabled, useShortcuts } from "../../components/useShortcuts";
import { useDestinations } from "./destinations";

const HELP = [
  { label: "Switch organization", keys: ["o"] },
  { label: "Create, on a list", keys: ["c"] },
  { label: "Next row", keys: ["j"] },
  { label: "Previous row", keys: ["k"] },
  { label: "Submit a form", keys: ["Ctrl", "Enter"] },
];

function focusRow(step: 1 | -1) {
  const rows = [...document.querySelectorAll("main .row")].filter((row) =>
    row.querySelector("a, button"),
  );
  const current = rows.findIndex((row) => row.contains(document.activeElement));
  rows[Math.max(0, current + step)]?.querySelector<HTMLElement>("a, button")?.focus();
}

export function Shortcuts() {
  const [, navigate] = useLocation();
  const [open, setOpen] = useState(false);
  const [enabled, setEnabled] = useState(shortcutsEnabled);
  const destinations = Object.values(useDestinations()).flat();
  const help = [
    ...destinations.map(({ label, key }) => ({ label: `Go to ${label}`, keys: ["g", key] })),
    ...HELP,
  ];

  useShortcuts({
    ...Object.fromEntries(destinations.map(({ key, href }) => [`g ${key}`, () => navigate(href)])),
    j: () => focusRow(1),
    k: () => focusRow(-1),
    "?": () => setOpen(true),
  });

  return (
    <>
      <Button variant="quiet" icon={Keyboard} aria-keyshortcuts="?" onClick={() => setOpen(true)}>
        Shortcuts
      </Button>
      {open && (
        <Dialog title="Keyboard shortcuts" onClose={() => setOpen(false)}>
          <dl className="shortcuts">
            {help.map(({ label, keys }) => (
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
