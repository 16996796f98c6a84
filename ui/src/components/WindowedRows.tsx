// A list that keeps only the rows near the viewport in the document, however long it is.
import { useWindowVirtualizer } from "@tanstack/react-virtual";
import {
  type ComponentProps,
  memo,
  type ReactNode,
  useLayoutEffect,
  useRef,
  useState,
} from "react";

const ROW_HEIGHT = 49;
const ROWS_BEYOND_VIEW = 10;

interface Props<T> {
  label: string;
  items: T[];
  /** Gives an `li` that has `placement` spread on it. */
  children(item: T, placement: Omit<ComponentProps<"li">, "title">): ReactNode;
}

interface LineProps<T> {
  item: T;
  index: number;
  count: number;
  measure(element: HTMLLIElement | null): void;
  render: Props<T>["children"];
}

function PlainLine<T>({ item, index, count, measure, render }: LineProps<T>) {
  const placement = {
    ref: measure,
    "data-index": index,
    "aria-posinset": index + 1,
    "aria-setsize": count,
  };
  return render(item, placement);
}

/** Scrolling renders only the rows that it brings in. */
const Line = memo(PlainLine) as typeof PlainLine;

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
        const item = items[index] as T;
        return (
          <Line
            key={item.key}
            {...{ item, index }}
            count={items.length}
            measure={virtualizer.measureElement}
            render={children}
          />
        );
      })}
    </ul>
  );
}
