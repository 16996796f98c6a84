// The cache of server data. A query's key starts with its topic, which is what gets refreshed.
import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import { ApiError } from "./errors";

export type Topic =
  | "api-keys"
  | "audit"
  | "billing"
  | "channels"
  | "contact"
  | "dashboard"
  | "deliveries"
  | "devices"
  | "incidents"
  | "integrations"
  | "invitations"
  | "maintenance"
  | "me"
  | "members"
  | "monitors"
  | "operator"
  | "overrides"
  | "pages"
  | "plans"
  | "policies"
  | "preview"
  | "probes"
  | "reports"
  | "schedules"
  | "server"
  | "services"
  | "settings"
  | "sms"
  | "subscribers"
  | "templates"
  | "uptime";

/** What stays true when the person switches organization. */
export const PERSONAL_TOPICS: Topic[] = ["devices", "me", "operator", "plans", "preview", "server"];

declare module "@tanstack/react-query" {
  interface Register {
    queryKey: readonly [Topic, ...unknown[]];
  }
}

/** A refusal may be the first sign that the person's role, membership or plan has changed. */
function recheckStanding(error: Error) {
  if (!(error instanceof ApiError && [403, 404].includes(error.status))) return;
  void queryClient.invalidateQueries({ queryKey: ["me"] }, { cancelRefetch: false });
  if (error.code === "plan_limit") void queryClient.invalidateQueries({ queryKey: ["billing"] });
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
  queryCache: new QueryCache({
    onError(error, { queryKey }) {
      if (queryKey[0] !== "me") recheckStanding(error);
    },
  }),
  mutationCache: new MutationCache({
    onError: recheckStanding,
    // A person sees their own change even while the event stream is down. Uptime is a request per
    // service and no write alters the past, so it is left to its events.
    onSuccess() {
      void queryClient.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== "uptime" });
    },
  }),
});
