// Reading and changing monitors.
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { messageOf } from "../../api/errors";
import { fetchAll, usePaged } from "../../api/paging";
import type { Body, Monitor, MonitorStatus } from "../../api/types";
import { createService, deleteService } from "../services/api";

type NewMonitor = Body<"/monitors", "post">;

/** A passing check sends no event, so its result has to be fetched. */
const POLL_MS = 10_000;
const FIRST_RESULT_POLL_MS = 1_000;
const NO_DATA_POLL_MS = 3_000;
const NAMES_FRESH_MS = 60_000;

export const useMonitors = (filter: {
  service_id?: string;
  status?: MonitorStatus;
  search?: string;
}) =>
  usePaged(
    ["monitors", "list", filter],
    (page) => unwrap(api.GET("/monitors", { params: { query: { ...filter, ...page } } })),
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

const isAboutToBeChecked = ({ kind, status, last_check, no_data_reason }: Monitor) =>
  kind !== "heartbeat" && status !== "paused" && !last_check && !no_data_reason;

export const useMonitor = (id: string) =>
  useQuery({
    queryKey: ["monitors", id],
    queryFn: () => unwrap(api.GET("/monitors/{id}", byId(id))),
    refetchInterval: ({ state }) =>
      state.data && isAboutToBeChecked(state.data) ? FIRST_RESULT_POLL_MS : POLL_MS,
  });

export const useResults = (id: string) =>
  useQuery({
    queryKey: ["monitors", id, "results"],
    queryFn: async () => (await unwrap(api.GET("/monitors/{id}/results", byId(id)))).items,
    refetchInterval: POLL_MS,
  });

export const useLocations = (id: string) =>
  useQuery({
    queryKey: ["monitors", id, "locations"],
    queryFn: async () => (await unwrap(api.GET("/monitors/{id}/locations", byId(id)))).items,
    refetchInterval: ({ state }) =>
      state.data?.some(({ status }) => status === "no_data") ? NO_DATA_POLL_MS : POLL_MS,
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

export type BulkAction = Body<"/monitors/bulk", "post">["action"];

const BULK_LIMIT = 100;

/** Each request changes all of its monitors or none, so a later one's refusal says how far it got. */
export async function changeMonitors(action: BulkAction, ids: string[]) {
  for (let done = 0; done < ids.length; done += BULK_LIMIT) {
    const body = { action, monitor_ids: ids.slice(done, done + BULK_LIMIT) };
    await unwrap(api.POST("/monitors/bulk", { body })).catch((error) => {
      if (done === 0) throw error;
      throw new Error(`Only the first ${done} of ${ids.length} were changed. ${messageOf(error)}`);
    });
  }
}

export const checkMonitor = (id: string) => unwrap(api.POST("/monitors/{id}/check", byId(id)));

/** Runs a check that is not saved. The secrets that it leaves out are those of `monitor_id`. */
export const tryMonitor = (body: Body<"/monitors/try", "post">, monitor_id?: string) =>
  unwrap(api.POST("/monitors/try", { params: { query: { monitor_id } }, body }));

export const replacePingUrl = (id: string) =>
  unwrap(api.POST("/monitors/{id}/replace-ping-url", byId(id)));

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
    // Results are written in batches, so the first may be a moment away.
    refetchInterval: ({ state }) => state.data?.points.length === 0 && POLL_MS,
  });
