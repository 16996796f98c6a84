// Follows an address such as `#/billing?organization=acme`, and takes the query off it.
import { useEffect, useEffectEvent } from "react";
import { useLocation } from "wouter";
import type { Me } from "../../api/types";
import { toast } from "../../components/Toasts";
import { reloadMe } from "../session/api";
import { named } from "./choice";

/** Returns whether a link is still being followed, during which no screen should show. */
export function useOrganizationLink(me: Me | undefined, choose: (id: string) => void) {
  const [location, navigate] = useLocation();
  const [path = "/", query] = location.split("?");
  const ready = me !== undefined;

  const resolve = useEffectEvent(async (name: string | null, isCurrent: () => boolean) => {
    if (name === null) return navigate(path, { replace: true });
    // It may have been created or joined a moment ago.
    const found =
      named(me?.organizations ?? [], name) ??
      named((await reloadMe().catch(() => me))?.organizations ?? [], name);
    if (!isCurrent()) return;
    if (found) choose(found.id);
    else toast("That link is for an organization that you are not a member of.", "error");
    navigate(found ? path : "/", { replace: true });
  });

  useEffect(() => {
    if (query === undefined || !ready) return;
    let current = true;
    void resolve(new URLSearchParams(query).get("organization"), () => current);
    return () => {
      current = false;
    };
  }, [query, ready]);

  return query !== undefined;
}
