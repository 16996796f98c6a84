// Reading and changing incidents.
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { queryClient } from "../../api/cache";
import { api, byId, unwrap } from "../../api/client";
import { usePaged } from "../../api/paging";
import type { Body, Dashboard, Severity } from "../../api/types";

interface IncidentFilter {
  state?: "open" | "resolved";
  monitor_id?: string;
  severity?: Severity;
  search?: string;
}

export const useIncidents = (filter: IncidentFilter) =>
  usePaged(["incidents", "list", filter], (page) =>
    unwrap(api.GET("/incidents", { params: { query: { ...filter, ...page } } })),
  );

export const useIncident = (id: string) =>
  useQuery({
    queryKey: ["incidents", id],
    queryFn: () => unwrap(api.GET("/incidents/{id}", byId(id))),
    // An open incident can be read and answered even if the server went away before it was opened.
    initialData: () =>
      queryClient
        .getQueryData<Dashboard>(["dashboard"])
        ?.open_incidents.find((open) => open.id === id),
    initialDataUpdatedAt: 0,
  });

export const createIncident = (body: Body<"/incidents", "post">) =>
  unwrap(api.POST("/incidents", { body }));

export const updateIncident = (id: string, body: Body<"/incidents/{id}", "patch">) =>
  unwrap(api.PATCH("/incidents/{id}", { ...byId(id), body }));

export const deleteIncident = (id: string) => unwrap(api.DELETE("/incidents/{id}", byId(id)));

export const correctUpdate = (id: string, body: Body<"/incident-updates/{id}", "patch">) =>
  unwrap(api.PATCH("/incident-updates/{id}", { ...byId(id), body }));

export const writePostmortem = (id: string, body: Body<"/incidents/{id}/postmortem", "patch">) =>
  unwrap(api.PATCH("/incidents/{id}/postmortem", { ...byId(id), body }));

export type UpdateDraft = Body<"/incidents/preview", "post">;

export const useUpdatePreview = (body: UpdateDraft) =>
  useQuery({
    // Under this topic, since it is the audience that changes while the text stays the same.
    queryKey: ["subscribers", "audience", body],
    queryFn: () => unwrap(api.POST("/incidents/preview", { body })),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
