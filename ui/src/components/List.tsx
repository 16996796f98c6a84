// Lists of rows, and the one that pages through the server's results.
import type { UseInfiniteQueryResult, UseQueryResult } from "@tanstack/react-query";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "wouter";
import { Button } from "./Button";
import { Loaded } from "./Loaded";

export function Rows({ label, children }: { label: string; children: ReactNode }) {
  return (
    <ul className="card rows" aria-label={label}>
      {children}
    </ul>
  );
}

interface RowProps extends Omit<ComponentProps<"li">, "className"> {
  title: string;
  /** Makes the whole row a link. */
  href?: string;
  indented?: boolean;
  /** For several lines of detail, which on a narrow screen go below the lead and the actions. */
  tall?: boolean;
  lead?: ReactNode;
  tags?: ReactNode;
  detail?: ReactNode;
  /** Facts at the far end. */
  children?: ReactNode;
  actions?: ReactNode;
}

export function Row({
  title,
  href,
  indented,
  lead,
  tags,
  detail,
  children,
  actions,
  tall,
  ...item
}: RowProps) {
  return (
    <li
      className={["row", indented && "indented", tall && "tall"].filter(Boolean).join(" ")}
      {...item}
    >
      {lead && <div className="row-lead">{lead}</div>}
      <div className="row-main">
        <div className="row-title">
          {href ? (
            <Link className="row-link" href={href}>
              {title}
            </Link>
          ) : (
            <span>{title}</span>
          )}
          {tags}
        </div>
        {detail && <div className="row-detail">{detail}</div>}
      </div>
      {children && <div className="row-facts">{children}</div>}
      {actions && <div className="row-actions">{actions}</div>}
    </li>
  );
}

interface PagedListProps<T> {
  label: string;
  query: UseInfiniteQueryResult<T[]>;
  empty: ReactNode;
  children(item: T): ReactNode;
}

export function PagedList<T>({ label, query, empty, children }: PagedListProps<T>) {
  return (
    <Loaded query={query}>
      {(items) => (
        <>
          {items.length === 0 ? empty : <Rows label={label}>{items.map(children)}</Rows>}
          <ShowMore query={query} />
        </>
      )}
    </Loaded>
  );
}

/** For a list that is loaded to its end. */
export function WholeList<T>({
  label,
  query,
  empty,
  children,
}: Omit<PagedListProps<T>, "query"> & { query: UseQueryResult<T[]> }) {
  return (
    <Loaded query={query}>
      {(items) => (items.length === 0 ? empty : <Rows label={label}>{items.map(children)}</Rows>)}
    </Loaded>
  );
}

export function ShowMore({ query }: { query: UseInfiniteQueryResult<unknown> }) {
  if (!query.hasNextPage) return null;
  return (
    <div className="more">
      <Button busy={query.isFetchingNextPage} onClick={() => query.fetchNextPage()}>
        Show more
      </Button>
    </div>
  );
}
