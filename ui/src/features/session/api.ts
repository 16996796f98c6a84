// Signing in and out, and who is signed in where.
import { queryOptions, useQuery } from "@tanstack/react-query";
import { queryClient } from "../../api/cache";
import { api, unwrap } from "../../api/client";
import type { Body } from "../../api/types";
import { platform } from "../../platform";

const RETRY_MS = 3_000;
/** Only the organization on screen sends events, and it sends none to a paused member. */
const POLL_MS = 30_000;

export const useServerInfo = (enabled = true) =>
  useQuery({
    queryKey: ["server"],
    queryFn: () => unwrap(api.GET("/server")),
    refetchInterval: ({ state }) => !state.data && RETRY_MS,
    enabled,
  });

/** The name of the identity provider of a server that the desktop app need not have chosen yet. */
export const useProviderAt = (address: string | null) =>
  useQuery({
    queryKey: ["server", "sso", address],
    queryFn: () => platform.desktop?.ssoProvider(address ?? "") ?? null,
    refetchInterval: ({ state }) => state.data === undefined && RETRY_MS,
    enabled: platform.desktop !== null && Boolean(address),
  }).data;

const me = queryOptions({ queryKey: ["me"], queryFn: () => unwrap(api.GET("/auth/me")) });

export const useMe = () =>
  useQuery({ ...me, refetchInterval: ({ state }) => (state.data ? POLL_MS : RETRY_MS) });

/** A request that is already under way may predate the change, so it does not count. */
export async function reloadMe() {
  await queryClient.refetchQueries({ queryKey: me.queryKey });
  return queryClient.getQueryData(me.queryKey);
}

export const logIn = (body: Body<"/auth/login", "post">) =>
  unwrap(api.POST("/auth/login", { body }));

export const register = (body: Body<"/auth/register", "post">) =>
  unwrap(api.POST("/auth/register", { body }));

export const logOut = () => unwrap(api.POST("/auth/logout", { body: {} }));

export const requestPasswordReset = (email: string) =>
  unwrap(api.POST("/auth/forgot-password", { body: { email } }));
