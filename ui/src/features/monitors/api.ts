// Reading and changing monitors.
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll, usePaged } from "../../api/paging";
import type { Body } from "../../api/types";
import { createService, deleteService } from "../services/api";

type NewMonitor = Body<"/monitors", "post">;

/** A passing check sends no event, so its result has to be fetched. */
const POLL_MS = 10_000;
const FIRST_RESULT_POLL_MS = 1_000;
const NAMES_FRESH_MS = 60_000;

export const useMonitors = (service_id?: string) =>
  usePaged(
    ["monitors", "list", service_id],
    (page) => unwrap(api.GET("/monitors", { params: { query: { service_id, ...page } } })),
    POLL_MS,
  );

/** For searching by name. */
export const useAllMonitors = (enabled: boolean) =>
  useQuery({
    queryKey: ["monitors", "all"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/monitors", { params: { query } }))),
    staleTime: NAMES_FRESH_MS,
    enabled,
  });

export const useMonitor = (id: string) =>
  useQuery({
    queryKey: ["monitors", id],
    queryFn: () => unwrap(api.GET("/monitors/{id}", byId(id))),
    refetchInterval: ({ state }) =>
      state.data && state.data.status !== "paused" && !state.data.last_check
        ? FIRST_RESULT_POLL_MS
        : POLL_MS,
  });

export const useResults = (id: string) =>
  useQuery({
    queryKey: ["monitors", id, "results"],
    queryFn: async () => (await unwrap(api.GET("/monitors/{id}/results", byId(id)))).items,
    refetchInterval: POLL_MS,
  });

export const createMonitor = (body: NewMonitor) => unwrap(api.POST("/monitors", { body }));

/** Creates both or neither, so that a refused URL leaves no empty service on the public page. */
export async function createMonitoredService(
  name: string,
  monitor: Omit<NewMonitor, "service_id">,
) {
  const service = await createService({ name });
  try {
    return await createMonitor({ ...monitor, service_id: service.id });
  } catch (refusal) {
    await deleteService(service.id);
    throw refusal;
  }
}

export const updateMonitor = (id: string, body: Body<"/monitors/{id}", "patch">) =>
  unwrap(api.PATCH("/monitors/{id}", { ...byId(id), body }));

export const deleteMonitor = (id: string) => unwrap(api.DELETE("/monitors/{id}", byId(id)));

export const checkMonitor = (id: string) => unwrap(api.POST("/monitors/{id}/check", byId(id)));

export const useLatency = (id: string, from: string, to: string) =>
  useQuery({
    queryKey: ["monitors", id, "latency", from, to],
    // The range travels with its data, which stays on show while the next range loads.
    queryFn: async () => ({
      from,
      to,
      ...(await unwrap(
        api.GET("/monitors/{id}/latency", { params: { path: { id }, query: { from, to } } }),
      )),
    }),
    placeholderData: keepPreviousData,
  });
