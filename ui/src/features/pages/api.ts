// Reading and changing status pages.
import { keepPreviousData, useQuery } from "@tanstack/react-query";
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

export const usePage = (id: string) =>
  useQuery({ queryKey: ["pages", id], queryFn: () => unwrap(api.GET("/pages/{id}", byId(id))) });

/** An address that opens a members-only page for this person, for two minutes. */
export const fetchPass = async (id: string) =>
  (await unwrap(api.POST("/pages/{id}/pass", byId(id)))).url;

export const useBranding = (id: string) =>
  useQuery({
    queryKey: ["pages", id, "branding"],
    queryFn: () => unwrap(api.GET("/pages/{id}/branding", byId(id))),
  });

export type BrandingPatch = Body<"/pages/{id}/branding", "patch">;

export const updateBranding = (id: string, body: BrandingPatch) =>
  unwrap(api.PATCH("/pages/{id}/branding", { ...byId(id), body }));

export const usePagePreview = (id: string, body: BrandingPatch) =>
  useQuery({
    queryKey: ["pages", id, "preview", body],
    queryFn: () => unwrap(api.POST("/pages/{id}/preview", { ...byId(id), body })),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

/** A certificate arrives without an event. */
const DOMAIN_POLL_MS = 15_000;

export const useDomain = (id: string) =>
  useQuery({
    queryKey: ["pages", id, "domain"],
    queryFn: () => unwrap(api.GET("/pages/{id}/domain", byId(id))),
    refetchInterval: DOMAIN_POLL_MS,
  });

export const verifyDomain = (id: string) => unwrap(api.POST("/pages/{id}/domain/verify", byId(id)));
