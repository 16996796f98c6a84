// Reading and changing services.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body, Service } from "../../api/types";

const UPTIME_FRESH_MS = 60_000;

/** All of them: grouping, ordering and picking make no sense over a part. */
export const useServices = () =>
  useQuery({
    queryKey: ["services"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/services", { params: { query } }))),
  });

export const serviceOptions = (services: Service[]) =>
  Object.fromEntries(services.map(({ id, name }) => [id, name]));

export const useUptime = (id: string, enabled: boolean) =>
  useQuery({
    queryKey: ["uptime", id],
    queryFn: () => unwrap(api.GET("/services/{id}/uptime", byId(id))),
    staleTime: UPTIME_FRESH_MS,
    refetchInterval: UPTIME_FRESH_MS,
    enabled,
  });

export const createService = (body: Body<"/services", "post">) =>
  unwrap(api.POST("/services", { body }));

export const updateService = (id: string, body: Body<"/services/{id}", "patch">) =>
  unwrap(api.PATCH("/services/{id}", { ...byId(id), body }));

export const deleteService = (id: string) => unwrap(api.DELETE("/services/{id}", byId(id)));

export const reorderServices = (service_ids: string[]) =>
  unwrap(api.POST("/services/reorder", { body: { service_ids } }));
