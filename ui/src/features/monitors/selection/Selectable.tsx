// The start of a row, behind a tick box where its list has a selection.
import type { ReactNode } from "react";
import type { Selection } from "./useSelection";

interface Props {
  id: string;
  name: string;
  selection?: Selection;
  /** Keeps the box's place in a row that cannot be ticked. */
  inert?: boolean;
  children: ReactNode;
}

export function Selectable({ id, name, selection, inert, children }: Props) {
  if (!selection) return children;
  return (
    <div className="selectable">
      {inert ? (
        <span className="tick" />
      ) : (
        <label className="tick">
          <input
            type="checkbox"
            aria-label={`Select ${name}`}
            aria-keyshortcuts="x"
            checked={selection.has(id)}
            onChange={({ nativeEvent }) =>
              selection.toggle(id, nativeEvent instanceof MouseEvent && nativeEvent.shiftKey)
            }
          />
        </label>
      )}
      {children}
    </div>
  );
}
