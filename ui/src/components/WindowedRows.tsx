// A list that keeps only the rows near the viewport in the document, however long it is.
import { useWindowVirtualizer } from "@tanstack/react-virtual";
import { type ComponentProps, type ReactNode, useLayoutEffect, useRef, useState } from "react";

const ROW_HEIGHT = 49;
const ROWS_BEYOND_VIEW = 10;

interface Props<T> {
  label: string;
  items: T[];
  /** Gives an `li` that has its key and `placement` spread on it. */
  children(item: T, placement: Omit<ComponentProps<"li">, "title">): ReactNode;
}

export function WindowedRows<T extends { key: string }>({ label, items, children }: Props<T>) {
  const list = useRef<HTMLUListElement>(null);
  const [top, setTop] = useState(0);
  useLayoutEffect(() => setTop(list.current?.offsetTop ?? 0), []);
  const virtualizer = useWindowVirtualizer({
    count: items.length,
    estimateSize: () => ROW_HEIGHT,
    overscan: ROWS_BEYOND_VIEW,
    scrollMargin: top,
    useFlushSync: false,
  });
  const rows = virtualizer.getVirtualItems();
  const paddingTop = (rows[0]?.start ?? top) - top;
  const paddingBottom = virtualizer.getTotalSize() - ((rows.at(-1)?.end ?? top) - top);

  return (
    <ul
      ref={list}
      className="card rows windowed"
      aria-label={label}
      style={{ paddingTop, paddingBottom }}
    >
      {rows.map(({ index }) => {
        const placement = {
          ref: virtualizer.measureElement,
          "data-index": index,
          "aria-posinset": index + 1,
          "aria-setsize": items.length,
        };
        return children(items[index] as T, placement);
      })}
    </ul>
  );
}
