// Creating, transferring and deleting organizations.
import { api, byId, unwrap } from "../../api/client";
import type { Body } from "../../api/types";

export const createOrganization = (body: Body<"/organizations", "post">) =>
  unwrap(api.POST("/organizations", { body }));

export const transferOrganization = (id: string, member_id: string) =>
  unwrap(api.POST("/organizations/{id}/transfer", { ...byId(id), body: { member_id } }));

export const deleteOrganization = (id: string) =>
  unwrap(api.DELETE("/organizations/{id}", byId(id)));
