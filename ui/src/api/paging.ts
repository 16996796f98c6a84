// Follows next_cursor: a page at a time for lists, or to the end for pickers.
import { type QueryKey, useInfiniteQuery } from "@tanstack/react-query";

interface List<T> {
  items: T[];
  next_cursor?: string | null;
}

type FetchPage<T> = (query: { cursor?: string; limit?: number }) => Promise<List<T>>;

const LARGEST_PAGE = 500;

/** For lists that change without an event: API keys, invitations and their audit entries. */
export const UNANNOUNCED_POLL_MS = 10_000;

export function usePaged<T>(queryKey: QueryKey, fetchPage: FetchPage<T>, refetchInterval?: number) {
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => fetchPage({ cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (last) => last.next_cursor,
    select: (data) => data.pages.flatMap((page) => page.items),
    refetchInterval,
  });
}

export async function fetchAll<T>(fetchPage: FetchPage<T>): Promise<T[]> {
  const items: T[] = [];
  let cursor: string | undefined;
  do {
    const page = await fetchPage({ cursor, limit: LARGEST_PAGE });
    items.push(...page.items);
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
  return items;
}
