// Reading and changing the addresses at which other systems raise alerts.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

export const useIntegrations = () =>
  useQuery({
    queryKey: ["integrations"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/integrations", { params: { query } }))),
  });

export const createIntegration = (body: Body<"/integrations", "post">) =>
  unwrap(api.POST("/integrations", { body }));

export const updateIntegration = (id: string, body: Body<"/integrations/{id}", "patch">) =>
  unwrap(api.PATCH("/integrations/{id}", { ...byId(id), body }));

export const replaceKey = (id: string) =>
  unwrap(api.POST("/integrations/{id}/replace-key", byId(id)));

export const deleteIntegration = (id: string) => unwrap(api.DELETE("/integrations/{id}", byId(id)));
