// The organization that requests are about. The cache only ever holds that one's data.
import { PERSONAL_TOPICS, queryClient } from "./cache";

let current: string | null = null;

export const currentOrganization = () => current;

/** Call it while no screen is mounted. Removing a query also discards its request under way. */
export function enterOrganization(id: string | null) {
  current = id;
  queryClient.removeQueries({
    predicate: ({ queryKey }) => !PERSONAL_TOPICS.includes(queryKey[0]),
  });
}
