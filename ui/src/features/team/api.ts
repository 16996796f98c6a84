// Reading and changing members and invitations.
import { useQuery } from "@tanstack/react-query";
import { api, byId, unwrap } from "../../api/client";
import { fetchAll, UNANNOUNCED_POLL_MS, usePaged } from "../../api/paging";
import type { Body, Role } from "../../api/types";

/** All of them, to know who is the last owner and to pick the next. */
export const useMembers = () =>
  useQuery({
    queryKey: ["members"],
    queryFn: () => fetchAll((query) => unwrap(api.GET("/members", { params: { query } }))),
  });

export const setRole = (id: string, role: Role) =>
  unwrap(api.PATCH("/members/{id}", { ...byId(id), body: { role } }));

export const removeMember = (id: string) => unwrap(api.DELETE("/members/{id}", byId(id)));

export const useInvitations = () =>
  usePaged(
    ["invitations"],
    (query) => unwrap(api.GET("/invitations", { params: { query } })),
    UNANNOUNCED_POLL_MS,
  );

export const invite = (body: Body<"/invitations", "post">) =>
  unwrap(api.POST("/invitations", { body }));

export const withdrawInvitation = (id: string) => unwrap(api.DELETE("/invitations/{id}", byId(id)));
