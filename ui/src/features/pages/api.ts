// Reading and changing status pages.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

export const usePages = () =>
  useQuery({
    queryKey: ["pages"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/pages", { params: { query } }))),
  });

export const createPage = (body: Body<"/pages", "post">) => unwrap(api.POST("/pages", { body }));

export const updatePage = (id: string, body: Body<"/pages/{id}", "patch">) =>
  unwrap(api.PATCH("/pages/{id}", { ...byId(id), body }));

export const deletePage = (id: string) => unwrap(api.DELETE("/pages/{id}", byId(id)));
