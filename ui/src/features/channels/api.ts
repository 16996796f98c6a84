// Reading, changing and testing alert channels.
import { api, byId, unwrap } from "../../api/client";
import { usePaged } from "../../api/paging";
import type { Body } from "../../api/types";

/** A delivery changes a channel's last outcome without an event. */
const POLL_MS = 15_000;

export const useChannels = () =>
  usePaged(["channels"], (query) => unwrap(api.GET("/channels", { params: { query } })), POLL_MS);

export const createChannel = (body: Body<"/channels", "post">) =>
  unwrap(api.POST("/channels", { body }));

export const updateChannel = (id: string, body: Body<"/channels/{id}", "patch">) =>
  unwrap(api.PATCH("/channels/{id}", { ...byId(id), body }));

export const deleteChannel = (id: string) => unwrap(api.DELETE("/channels/{id}", byId(id)));

export const testChannel = (id: string) => unwrap(api.POST("/channels/{id}/test", byId(id)));
