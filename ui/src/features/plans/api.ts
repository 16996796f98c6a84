// The catalogue and the organization's subscription. A self-hosted server is never asked for them.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";
import { useAccess } from "../organizations/context";

const POLL_MS = 60_000;

export const useCatalogue = () =>
  useQuery({
    queryKey: ["plans"],
    queryFn: () => unwrap(api.GET("/billing/plans")),
    enabled: useAccess().seeBilling,
    staleTime: POLL_MS,
  });

export const useSubscription = (refetchInterval = POLL_MS) =>
  useQuery({
    queryKey: ["billing"],
    queryFn: () => unwrap(api.GET("/billing/subscription")),
    enabled: useAccess().seeBilling,
    refetchInterval,
  });
