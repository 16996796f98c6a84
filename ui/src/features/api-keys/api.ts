// Reading and changing API keys.
import { api, byId, unwrap } from "../../api/client";
import { UNANNOUNCED_POLL_MS, usePaged } from "../../api/paging";
import type { Body, KeyAccess } from "../../api/types";

export const KEY_ACCESS: Record<KeyAccess, string> = {
  read_only: "Read-only",
  read_write: "Read and write",
};

export const useApiKeys = () =>
  usePaged(
    ["api-keys"],
    (query) => unwrap(api.GET("/api-keys", { params: { query } })),
    UNANNOUNCED_POLL_MS,
  );

export const createApiKey = (body: Body<"/api-keys", "post">) =>
  unwrap(api.POST("/api-keys", { body }));

export const updateApiKey = (id: string, body: Body<"/api-keys/{id}", "patch">) =>
  unwrap(api.PATCH("/api-keys/{id}", { ...byId(id), body }));

export const deleteApiKey = (id: string) => unwrap(api.DELETE("/api-keys/{id}", byId(id)));
