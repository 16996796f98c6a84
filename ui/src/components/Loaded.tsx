// The loading and error states of anything that comes from the server.
import type { ComponentProps, ReactNode } from "react";
import { ApiError } from "../api/errors";
import { Button } from "./Button";
import { Notice } from "./Notice";
import { Screen } from "./Screen";

interface Props<T> {
  query: { data: T | undefined; error: Error | null; refetch(): unknown };
  children(data: T): ReactNode;
}

const statusOf = (error: Error | null) => (error instanceof ApiError ? error.status : null);

/** Old data beats an error message, unless the thing has been deleted. */
const usable = <T,>({ data, error }: Props<T>["query"]) =>
  statusOf(error) === 404 ? undefined : data;

export function Loaded<T>({ query, children }: Props<T>) {
  const { error } = query;
  const data = usable(query);
  const retry = statusOf(error) !== 404 && (
    <Button onClick={() => query.refetch()}>Try again</Button>
  );

  if (data !== undefined) {
    return (
      <>
        {/* An unreachable server is announced once, above every screen. */}
        {error && statusOf(error) !== 0 && (
          <Notice tone="degraded" action={retry}>
            This may be out of date. {error.message}
          </Notice>
        )}
        {children(data)}
      </>
    );
  }
  if (error) {
    return (
      <Notice tone="major" role="alert" action={retry}>
        {error.message}
      </Notice>
    );
  }
  return (
    <div className="card skeleton" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

/** For a screen that takes its title from its data; `title` and `parent` stand in until then. */
export function LoadedScreen<T>({
  query,
  children,
  ...screen
}: Props<T> & Pick<ComponentProps<typeof Screen>, "title" | "parent">) {
  const content = <Loaded query={query}>{children}</Loaded>;
  return usable(query) === undefined ? <Screen {...screen}>{content}</Screen> : content;
}
