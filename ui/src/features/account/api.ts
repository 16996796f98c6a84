// What a person does to their own account.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import type { Body } from "../../api/types";

export const rename = (display_name: string) =>
  unwrap(api.PATCH("/account", { body: { display_name } }));

export const changePassword = (body: Body<"/account/password", "post">) =>
  unwrap(api.POST("/account/password", { body }));

export const resendVerification = () => unwrap(api.POST("/account/resend-verification"));

export const beginTotp = (password: string) =>
  unwrap(api.POST("/account/totp", { body: { password } }));

export const enableTotp = (code: string) =>
  unwrap(api.POST("/account/totp/enable", { body: { code } }));

export const disableTotp = (password: string) =>
  unwrap(api.POST("/account/totp/disable", { body: { password } }));

export const replaceRecoveryCodes = (password: string) =>
  unwrap(api.POST("/account/totp/recovery-codes", { body: { password } }));

export const useDevices = () =>
  useQuery({
    queryKey: ["devices"],
    queryFn: async () => (await unwrap(api.GET("/account/devices"))).items,
  });

export const revokeDevice = (id: string) => unwrap(api.DELETE("/account/devices/{id}", byId(id)));

export const deleteAccount = (password: string) =>
  unwrap(api.POST("/account/delete", { body: { password } }));
