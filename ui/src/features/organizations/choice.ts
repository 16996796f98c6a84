// Choosing an organization. Links, native alerts and the switcher all do it through the address.
import type { OrganizationRef } from "../../api/types";

const SETTING = "belfry.organization";

/** Sets the hash directly, because the router would move a query out of it. */
export function follow(route: string) {
  location.hash = route;
}

export const switchTo = (id: string, path = "/") => follow(`${path}?organization=${id}`);

export const named = (organizations: OrganizationRef[], name: string | null | undefined) =>
  organizations.find(({ id, slug }) => id === name || slug === name?.toLowerCase());

/** Each tab keeps its own choice, and a new one starts from the latest. */
export const remembered = () => sessionStorage.getItem(SETTING) ?? localStorage.getItem(SETTING);

export function remember(id: string) {
  for (const storage of [sessionStorage, localStorage]) storage.setItem(SETTING, id);
}
