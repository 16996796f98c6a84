// The one call behind the first screen.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";

/** Events keep it current; polling is the fallback for a proxy that swallows the stream. */
const POLL_MS = 30_000;

export const useDashboard = (enabled = true) =>
  useQuery({
    queryKey: ["dashboard"],
    queryFn: () => unwrap(api.GET("/dashboard")),
    refetchInterval: POLL_MS,
    enabled,
  });
