// Reading and changing subscribers.
import { api, byId, unwrap } from "../../api/client";
import { usePaged } from "../../api/paging";
import type { Body } from "../../api/types";

export const useSubscribers = (status_page_id: string) =>
  usePaged(["subscribers", status_page_id], (page) =>
    unwrap(api.GET("/subscribers", { params: { query: { status_page_id, ...page } } })),
  );

export const createSubscriber = (body: Body<"/subscribers", "post">) =>
  unwrap(api.POST("/subscribers", { body }));

export const confirmSubscriber = (id: string) =>
  unwrap(api.POST("/subscribers/{id}/confirm", byId(id)));

export const deleteSubscriber = (id: string) => unwrap(api.DELETE("/subscribers/{id}", byId(id)));
