// Steering an incident's paging, its notes, and the messages about it that failed.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../../api/client";
import { fetchAll } from "../../../api/paging";
import type { components } from "../../../api/schema";

export type FailedDelivery = components["schemas"]["FailedDelivery"];

/** Events keep these current; polling is the fallback for a proxy that swallows the stream. */
const POLL_MS = 5_000;

export const useTimeline = (id: string) =>
  useQuery({
    queryKey: ["incidents", id, "timeline"],
    queryFn: () =>
      fetchAll((query) =>
        unwrap(api.GET("/incidents/{id}/timeline", { params: { path: { id }, query } })),
      ),
    refetchInterval: POLL_MS,
  });

export const useFailedDeliveries = (incident_id: string) =>
  useQuery({
    queryKey: ["deliveries", "incident", incident_id],
    queryFn: () =>
      fetchAll((page) =>
        unwrap(api.GET("/deliveries", { params: { query: { incident_id, ...page } } })),
      ),
    refetchInterval: POLL_MS,
  });

export const retryDelivery = (id: string) => unwrap(api.POST("/deliveries/{id}/retry", byId(id)));

export const addNote = (id: string, body: string) =>
  unwrap(api.POST("/incidents/{id}/notes", { ...byId(id), body: { body } }));

export const snooze = (id: string, minutes: number) =>
  unwrap(api.POST("/incidents/{id}/snooze", { ...byId(id), body: { minutes } }));

export const reassign = (id: string, member_id: string) =>
  unwrap(api.POST("/incidents/{id}/reassign", { ...byId(id), body: { member_id } }));

export const escalate = (id: string) => unwrap(api.POST("/incidents/{id}/escalate", byId(id)));
