// Signing in and out, and who is signed in where.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";
import type { Body } from "../../api/types";

export const useServerInfo = (enabled = true) =>
  useQuery({ queryKey: ["server"], queryFn: () => unwrap(api.GET("/server")), enabled });

export const useMe = () =>
  useQuery({ queryKey: ["me"], queryFn: () => unwrap(api.GET("/auth/me")) });

export const logIn = (body: Body<"/auth/login", "post">) =>
  unwrap(api.POST("/auth/login", { body }));

export const register = (body: Body<"/auth/register", "post">) =>
  unwrap(api.POST("/auth/register", { body }));

export const logOut = () => unwrap(api.POST("/auth/logout", { body: {} }));
