// Reading and changing subscribers.
import { api, byId, unwrap } from "../../api/client";
import { saveCsv } from "../../api/download";
import { usePaged } from "../../api/paging";
import type { Body, Page } from "../../api/types";

export const useSubscribers = (status_page_id: string) =>
  usePaged(["subscribers", status_page_id], (page) =>
    unwrap(api.GET("/subscribers", { params: { query: { status_page_id, ...page } } })),
  );

export const createSubscriber = (body: Body<"/subscribers", "post">) =>
  unwrap(api.POST("/subscribers", { body }));

export const confirmSubscriber = (id: string) =>
  unwrap(api.POST("/subscribers/{id}/confirm", byId(id)));

export const deleteSubscriber = (id: string) => unwrap(api.DELETE("/subscribers/{id}", byId(id)));

export const updateSubscriber = (id: string, body: Body<"/subscribers/{id}", "patch">) =>
  unwrap(api.PATCH("/subscribers/{id}", { ...byId(id), body }));

/** The bytes go as they are: the server works out the file's encoding. */
export async function importSubscribers(status_page_id: string, file: File) {
  const bytes = await file.arrayBuffer();
  return unwrap(
    api.POST("/subscribers/import", {
      params: { query: { status_page_id } },
      headers: { "content-type": "text/csv" },
      body: "",
      bodySerializer: () => bytes,
    }),
  );
}

export async function exportSubscribers({ id, slug }: Page) {
  const params = { query: { status_page_id: id } };
  const bytes = await unwrap(api.GET("/subscribers/export", { params, parseAs: "arrayBuffer" }));
  await saveCsv(`subscribers-${slug}.csv`, bytes);
}
