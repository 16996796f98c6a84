// Importing from other tools, and taking the organization's data away.
import { api, unwrap } from "../../api/client";
import { saveText } from "../../api/download";
import type { Body } from "../../api/types";

export type ImportRequest = Body<"/imports", "post">;

export const previewImport = (request: ImportRequest) =>
  unwrap(api.POST("/imports", { body: { ...request, dry_run: true } }));

export const runImport = (request: ImportRequest) =>
  unwrap(api.POST("/imports", { body: { ...request, dry_run: false } }));

export const downloadConfiguration = async () =>
  saveText("belfry.yaml", await unwrap(api.GET("/config", { parseAs: "text" })));

export const downloadEverything = async (slug: string) =>
  saveText(`belfry-${slug}.json`, await unwrap(api.GET("/export", { parseAs: "text" })));
