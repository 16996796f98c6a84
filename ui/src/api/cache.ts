// The cache of server data. A query's key starts with its topic, which is what gets refreshed.
import { MutationCache, QueryClient } from "@tanstack/react-query";
import { ApiError } from "./errors";

export type Topic =
  | "channels"
  | "dashboard"
  | "incidents"
  | "me"
  | "monitors"
  | "pages"
  | "server"
  | "services"
  | "settings"
  | "subscribers"
  | "uptime";

declare module "@tanstack/react-query" {
  interface Register {
    queryKey: readonly [Topic, ...unknown[]];
  }
}

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The server may be on this computer, so the browser's idea of "offline" says nothing.
      networkMode: "always",
      staleTime: 5_000,
      retry: (failures, error) => failures < 1 && error instanceof ApiError && error.isTemporary,
    },
    mutations: { networkMode: "always", gcTime: 0 },
  },
  mutationCache: new MutationCache({
    // A person sees their own change even while the event stream is down. Uptime is a request per
    // service and no write alters the past, so it is left to its events.
    onSuccess() {
      void queryClient.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== "uptime" });
    },
  }),
});
