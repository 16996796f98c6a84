// Reloads a topic when events say that it changed, without one request per event.
import type { QueryClient, QueryKey } from "@tanstack/react-query";

const PAUSE_MS = 300;

/** The first event reloads at once. Any number during that reload cause one more after it. */
export function createRefresher(client: QueryClient) {
  const running = new Map<string, { again: boolean }>();

  return async function refresh(queryKey: QueryKey) {
    const name = queryKey.join("/");
    const underWay = running.get(name);
    if (underWay) {
      underWay.again = true;
      return;
    }

    const run = { again: true };
    running.set(name, run);
    while (run.again) {
      // A request that left before the event may not show it, so it does not count.
      run.again = client.isFetching({ queryKey }) > 0;
      await client.invalidateQueries({ queryKey }, { cancelRefetch: false });
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    running.delete(name);
  };
}
