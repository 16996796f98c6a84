// Reading and changing maintenance.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

/** All of them: the oldest may be the one that repeats tonight. */
export const useMaintenances = () =>
  useQuery({
    queryKey: ["maintenance"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/maintenances", { params: { query } }))),
  });

export const createMaintenance = (body: Body<"/maintenances", "post">) =>
  unwrap(api.POST("/maintenances", { body }));

export const updateMaintenance = (id: string, body: Body<"/maintenances/{id}", "patch">) =>
  unwrap(api.PATCH("/maintenances/{id}", { ...byId(id), body }));

/** Ends the window under way, or skips the next. */
export const endWindow = (id: string) => unwrap(api.POST("/maintenances/{id}/end", byId(id)));

export const deleteMaintenance = (id: string) => unwrap(api.DELETE("/maintenances/{id}", byId(id)));
