// Events reload data promptly, but a flood of them does not become a flood of requests.
import { QueryClient, QueryObserver } from "@tanstack/react-query";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createRefresher } from "./refresher";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function watch() {
  const client = new QueryClient();
  const server = { version: 1 };
  const queryFn = vi.fn(() => {
    const { version } = server;
    return new Promise((resolve) => setTimeout(resolve, 100, version));
  });
  new QueryObserver(client, { queryKey: ["dashboard"], queryFn }).subscribe(() => undefined);
  const refresh = createRefresher(client);
  function change() {
    server.version++;
    void refresh(["dashboard"]);
  }
  return { queryFn, change, shown: () => client.getQueryData(["dashboard"]) };
}

test("an event during the first load is not lost", async () => {
  const { change, shown } = watch();
  change();
  await vi.advanceTimersByTimeAsync(5_000);
  expect(shown()).toBe(2);
});

test("a thousand events cost two requests and end on the newest data", async () => {
  const { queryFn, change, shown } = watch();
  await vi.advanceTimersByTimeAsync(5_000);
  queryFn.mockClear();
  for (let event = 0; event < 1_000; event++) change();
  await vi.advanceTimersByTimeAsync(5_000);
  expect(queryFn).toHaveBeenCalledTimes(2);
  expect(shown()).toBe(1_001);
});
