// Which rows of a list are ticked.
import { useRef, useState } from "react";
import { useShortcuts } from "../../../components/useShortcuts";

export interface Selection<Item = unknown> {
  /** Only what is still listed, so that an action never reaches a row that a filter hides. */
  chosen: Item[];
  total: number;
  has(id: string): boolean;
  /** With `range`, also every row between this one and the one ticked before it. */
  toggle(id: string, range: boolean): void;
  setAll(on: boolean): void;
}

export function useSelection<Item extends { id: string }>(items: Item[]): Selection<Item> {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  const anchor = useRef<string>(null);
  const listed = items.map(({ id }) => id);

  useShortcuts({
    x: () => document.activeElement?.closest(".row")?.querySelector("input")?.click(),
  });

  return {
    chosen: items.filter(({ id }) => ids.has(id)),
    total: items.length,
    has: (id) => ids.has(id),
    toggle(id, range) {
      const to = listed.indexOf(id);
      const from = range && anchor.current ? listed.indexOf(anchor.current) : -1;
      const span = from < 0 ? [id] : listed.slice(Math.min(from, to), Math.max(from, to) + 1);
      anchor.current = id;
      setIds(
        new Set(ids.has(id) ? [...ids].filter((each) => !span.includes(each)) : [...ids, ...span]),
      );
    },
    setAll: (on) => setIds(new Set(on ? listed : [])),
  };
}
