// Reading and changing escalation policies.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

export const usePolicies = () =>
  useQuery({
    queryKey: ["policies"],
    queryFn: () =>
      fetchAll((query) => unwrap(api.GET("/escalation-policies", { params: { query } }))),
  });

export const usePolicy = (id: string) =>
  useQuery({
    queryKey: ["policies", id],
    queryFn: () => unwrap(api.GET("/escalation-policies/{id}", byId(id))),
    // A form starts from it, and must not start from an old copy.
    gcTime: 0,
  });

export const createPolicy = (body: Body<"/escalation-policies", "post">) =>
  unwrap(api.POST("/escalation-policies", { body }));

export const updatePolicy = (id: string, body: Body<"/escalation-policies/{id}", "patch">) =>
  unwrap(api.PATCH("/escalation-policies/{id}", { ...byId(id), body }));

export const deletePolicy = (id: string) =>
  unwrap(api.DELETE("/escalation-policies/{id}", byId(id)));
