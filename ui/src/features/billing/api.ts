// Starting, changing and ending the subscription, and buying SMS credit.
import { useQuery } from "@tanstack/react-query";
import { queryClient } from "../../api/cache";
import { api, unwrap } from "../../api/client";
import type { Body } from "../../api/types";

/** Waits for the new standing, so that a dialog never closes on the old one. */
const thenReload = (write: Promise<unknown>) =>
  write.then(() => queryClient.invalidateQueries({ queryKey: ["billing"] }));

export const startCheckout = (plan_id: string) =>
  unwrap(api.POST("/billing/checkout", { body: { plan_id } }));

export const changePlan = (plan_id: string) =>
  thenReload(unwrap(api.POST("/billing/change-plan", { body: { plan_id } })));

export const cancelSubscription = (body: Body<"/billing/cancel", "post">) =>
  thenReload(unwrap(api.POST("/billing/cancel", { body })));

export const reactivate = () => thenReload(unwrap(api.POST("/billing/reactivate")));

export const startPortal = () => unwrap(api.POST("/billing/portal"));

export const useSmsCredit = (refetchInterval?: number) =>
  useQuery({ queryKey: ["sms"], queryFn: () => unwrap(api.GET("/billing/sms")), refetchInterval });

export const startSmsCheckout = () => unwrap(api.POST("/billing/sms/checkout"));
