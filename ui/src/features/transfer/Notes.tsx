// What an import leaves out or changes, and why. Items with the same reason share a row.
import { useMemo } from "react";
import type { ImportNote } from "../../api/types";
import { Section } from "../../components/Screen";

const OUTCOMES: Record<ImportNote["outcome"], { title: string; tone: string }> = {
  left_out: { title: "Left out", tone: "partial" },
  changed: { title: "Changed", tone: "degraded" },
};
const NAMED_ITEMS = 3;

export const Notes = ({ notes }: { notes: ImportNote[] }) =>
  Object.entries(OUTCOMES).map(([outcome, look]) => (
    <Outcome key={outcome} {...{ notes, outcome }} {...look} />
  ));

interface Props {
  notes: ImportNote[];
  outcome: string;
  title: string;
  tone: string;
}

function Outcome({ notes, outcome, title, tone }: Props) {
  const reasons = useMemo(() => {
    const itemsByReason = new Map<string, string[]>();
    for (const { item, reason } of notes.filter((note) => note.outcome === outcome)) {
      const items = itemsByReason.get(reason);
      if (items) items.push(item);
      else itemsByReason.set(reason, [item]);
    }
    return [...itemsByReason];
  }, [notes, outcome]);

  if (reasons.length === 0) return null;
  const total = reasons.reduce((sum, [, items]) => sum + items.length, 0);
  return (
    <Section title={`${title} (${total.toLocaleString()})`}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do. */}
      <ul className={`card rows import-notes tone-${tone}`} aria-label={title} tabIndex={0}>
        {reasons.map(([reason, items]) => (
          <li key={reason} className="row">
            <div className="row-main">
              <div className="row-title">{items.slice(0, NAMED_ITEMS).join(", ")}</div>
              <div className="import-reason">{reason}</div>
              {items.length > NAMED_ITEMS && (
                <details>
                  <summary>
                    The same goes for {(items.length - NAMED_ITEMS).toLocaleString()} more
                  </summary>
                  {items.slice(NAMED_ITEMS).join(", ")}
                </details>
              )}
            </div>
          </li>
        ))}
      </ul>
    </Section>
  );
}
