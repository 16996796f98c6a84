// Plain-key shortcuts, alone ("c") or in a pair ("g i").
import { useEffect, useEffectEvent } from "react";

const SETTING = "belfry.shortcuts";
const PAIR_WINDOW_MS = 1_500;

export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

/** They can be turned off, because speech input sets them off by accident (WCAG 2.1.4). */
export const shortcutsEnabled = () => localStorage.getItem(SETTING) !== "off";
export const enableShortcuts = (on: boolean) => localStorage.setItem(SETTING, on ? "on" : "off");

function isShortcut(event: KeyboardEvent) {
  if (event.ctrlKey || event.metaKey || event.altKey || !shortcutsEnabled()) return false;
  const ownsKeys = "input, textarea, select, [role=dialog], [role=alertdialog], [role=menu]";
  return !(event.target instanceof Element && event.target.closest(ownsKeys));
}

export function useShortcuts(actions: Record<string, () => void>) {
  const run = useEffectEvent((keys: string, event: KeyboardEvent) => {
    const action = actions[keys];
    if (!action) return;
    event.preventDefault();
    action();
  });

  useEffect(() => {
    let pairUntil = 0;
    function onKeyDown(event: KeyboardEvent) {
      if (!isShortcut(event)) return;
      const keys = event.timeStamp < pairUntil ? `g ${event.key}` : event.key;
      pairUntil = keys === "g" ? event.timeStamp + PAIR_WINDOW_MS : 0;
      run(keys, event);
    }
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
}
