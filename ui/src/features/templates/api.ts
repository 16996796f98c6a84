// Reading and changing incident templates.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

export const useTemplates = () =>
  useQuery({
    queryKey: ["templates"],
    queryFn: () =>
      fetchAll((query) => unwrap(api.GET("/incident-templates", { params: { query } }))),
    select: (templates) => templates.toSorted((a, b) => a.name.localeCompare(b.name)),
  });

export const createTemplate = (body: Body<"/incident-templates", "post">) =>
  unwrap(api.POST("/incident-templates", { body }));

export const updateTemplate = (id: string, body: Body<"/incident-templates/{id}", "patch">) =>
  unwrap(api.PATCH("/incident-templates/{id}", { ...byId(id), body }));

export const deleteTemplate = (id: string) =>
  unwrap(api.DELETE("/incident-templates/{id}", byId(id)));
