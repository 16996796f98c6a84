// Reading and changing probes: the organization's own, and the regions that the operator runs.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Probe } from "../../api/types";

/** Regions and private probes together. Changes to a region send no event. */
export const useProbes = (refetchInterval?: number) =>
  useQuery({
    queryKey: ["probes"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/probes", { params: { query } }))),
    refetchInterval,
  });

const base = (isRegion: boolean) => (isRegion ? "/admin/probes" : "/probes");

export const createProbe = (isRegion: boolean, name: string) =>
  unwrap(api.POST(base(isRegion), { body: { name } }));

export const renameProbe = ({ id, is_region }: Probe, name: string) =>
  unwrap(api.PATCH(`${base(is_region)}/{id}`, { ...byId(id), body: { name } }));

export const replaceToken = ({ id, is_region }: Probe) =>
  unwrap(api.POST(`${base(is_region)}/{id}/replace-token`, byId(id)));

export const deleteProbe = ({ id, is_region }: Probe) =>
  unwrap(api.DELETE(`${base(is_region)}/{id}`, byId(id)));
