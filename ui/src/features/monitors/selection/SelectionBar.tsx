// Above a list: ticks all its rows, and holds what can be done to the ticked ones.
import "./selection.css";
import type { ReactNode } from "react";
import type { Selection } from "./useSelection";

interface Props {
  selection: Selection;
  /** What ticking the box does. */
  label: string;
  children: ReactNode;
}

/** For after an action, whose button goes with the selection and would take the focus with it. */
export function finishWith(selection: Selection) {
  selection.setAll(false);
  // The bar itself may go with its rows, and the heading never does.
  document.querySelector<HTMLElement>("main h1")?.focus({ preventScroll: true });
}

export function SelectionBar({ selection, label, children }: Props) {
  const { chosen, total } = selection;
  if (total === 0) return null;
  return (
    <fieldset className="selection-bar" aria-label="Selection" data-active={chosen.length > 0}>
      <label>
        <input
          type="checkbox"
          ref={(box) => {
            if (box) box.indeterminate = chosen.length > 0 && chosen.length < total;
          }}
          checked={chosen.length === total}
          onChange={(event) => selection.setAll(event.target.checked)}
        />
        {label}
      </label>
      <span role="status">{chosen.length > 0 && `${chosen.length.toLocaleString()} selected`}</span>
      {chosen.length > 0 ? (
        <div className="actions">{children}</div>
      ) : (
        <span className="hint">
          <kbd>x</kbd> selects the focused row
        </span>
      )}
    </fieldset>
  );
}
