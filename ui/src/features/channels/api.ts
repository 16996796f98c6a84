// Reading, changing and testing alert channels.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll } from "../../api/paging";
import type { Body } from "../../api/types";

/** All of them, to pick from and to find the broken ones. */
export const useChannels = (refetchInterval?: number) =>
  useQuery({
    queryKey: ["channels"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/channels", { params: { query } }))),
    refetchInterval,
  });

export const createChannel = (body: Body<"/channels", "post">) =>
  unwrap(api.POST("/channels", { body }));

export const updateChannel = (id: string, body: Body<"/channels/{id}", "patch">) =>
  unwrap(api.PATCH("/channels/{id}", { ...byId(id), body }));

export const deleteChannel = (id: string) => unwrap(api.DELETE("/channels/{id}", byId(id)));

export const testChannel = (id: string) => unwrap(api.POST("/channels/{id}/test", byId(id)));
