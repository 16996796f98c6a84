// Reading, changing and testing how the signed-in person is paged.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";
import { UNANNOUNCED_POLL_MS } from "../../api/paging";
import type { Body } from "../../api/types";

export const useContact = () =>
  useQuery({
    queryKey: ["contact"],
    queryFn: () => unwrap(api.GET("/contact")),
    // A desktop comes and goes without an event.
    refetchInterval: UNANNOUNCED_POLL_MS,
    // A form starts from it, and must not start from an old copy.
    gcTime: 0,
  });

export const updateContact = (body: Body<"/contact", "patch">) =>
  unwrap(api.PATCH("/contact", { body }));

export const resetCalendar = () => unwrap(api.POST("/contact/reset-calendar"));

export const startDrill = (body: Body<"/contact/drill", "post">) =>
  unwrap(api.POST("/contact/drill", { body }));
