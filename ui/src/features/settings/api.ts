// Reading and changing the organization's settings.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";
import type { Body } from "../../api/types";

export const useSettings = () =>
  useQuery({ queryKey: ["settings"], queryFn: () => unwrap(api.GET("/settings")) });

export const updateSettings = (body: Body<"/settings", "patch">) =>
  unwrap(api.PATCH("/settings", { body }));
