// Reading and changing schedules, their shifts and their overrides.
import { useQuery } from "@tanstack/react-query";
import { queryClient } from "../../api/cache";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

/** A shift ends by the clock, without an event. */
const POLL_MS = 30_000;

/** All of them, each with who is on call now and next. */
export const useSchedules = () =>
  useQuery({
    queryKey: ["schedules"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/schedules", { params: { query } }))),
    refetchInterval: POLL_MS,
  });

export const useSchedule = (id: string) =>
  useQuery({
    queryKey: ["schedules", id],
    queryFn: () => unwrap(api.GET("/schedules/{id}", byId(id))),
    refetchInterval: POLL_MS,
  });

export function useCalendar(id: string, from: number, to: number) {
  const query = { from: new Date(from).toISOString(), to: new Date(to).toISOString() };
  return useQuery({
    queryKey: ["schedules", id, query],
    queryFn: () => unwrap(api.GET("/schedules/{id}/shifts", { params: { path: { id }, query } })),
  });
}

export const createSchedule = (body: Body<"/schedules", "post">) =>
  unwrap(api.POST("/schedules", { body }));

export const updateSchedule = (id: string, body: Body<"/schedules/{id}", "patch">) =>
  unwrap(api.PATCH("/schedules/{id}", { ...byId(id), body })).then((saved) => {
    // The editor starts from the cached copy, and may be opened again before that is reloaded.
    queryClient.setQueryData(["schedules", id], saved);
    return saved;
  });

export const deleteSchedule = (id: string) => unwrap(api.DELETE("/schedules/{id}", byId(id)));

export const leaveNote = (id: string, body: string) =>
  unwrap(api.POST("/schedules/{id}/note", { ...byId(id), body: { body } }));

export const useOverrides = (schedule_id: string) =>
  useQuery({
    queryKey: ["overrides", schedule_id],
    queryFn: () =>
      fetchAll((page) =>
        unwrap(api.GET("/overrides", { params: { query: { ...page, schedule_id } } })),
      ),
  });

export const createOverride = (body: Body<"/overrides", "post">) =>
  unwrap(api.POST("/overrides", { body }));

export const deleteOverride = (id: string) => unwrap(api.DELETE("/overrides/{id}", byId(id)));
