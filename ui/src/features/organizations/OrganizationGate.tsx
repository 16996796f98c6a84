// Settles which organization is on screen, and starts everything below afresh when that changes.
import { type ReactNode, useLayoutEffect, useRef, useState } from "react";
import { useLocation } from "wouter";
import { enterOrganization } from "../../api/organization";
import type { OrganizationRef } from "../../api/types";
import { toast } from "../../components/Toasts";
import { LiveProvider } from "../live/LiveProvider";
import { reloadMe, useMe, useServerInfo } from "../session/api";
import { named, remember, remembered } from "./choice";
import { WorkspaceContext } from "./context";
import { useOrganizationLink } from "./useOrganizationLink";
import { Waiting } from "./Waiting";

export function OrganizationGate({ children }: { children: ReactNode }) {
  const me = useMe();
  const server = useServerInfo();
  const [, navigate] = useLocation();
  const [chosen, setChosen] = useState(remembered);
  /** The one that requests and the cache are about. Undefined until the first is known. */
  const [entered, setEntered] = useState<OrganizationRef | null>();
  const departing = useRef(false);
  const following = useOrganizationLink(me.data, (id) => {
    remember(id);
    setChosen(id);
  });

  const organizations = me.data?.organizations ?? [];
  const organization = named(organizations, chosen) ?? organizations[0] ?? null;
  const settled = entered !== undefined && entered?.id === organization?.id;

  // No screen is mounted while unsettled, so none can show or fetch across the change.
  useLayoutEffect(() => {
    if (!me.data || settled) return;
    if (entered && !named(organizations, entered.id)) {
      if (!departing.current) {
        toast(`${entered.name} was deleted, or you were removed from it.`, "error");
      }
      navigate("/", { replace: true });
    }
    departing.current = false;
    enterOrganization(organization?.id ?? null);
    setEntered(organization);
    if (organization) setChosen(organization.id);
  });

  async function depart(write: () => Promise<unknown>) {
    departing.current = true;
    await write().catch((refusal) => {
      departing.current = false;
      throw refusal;
    });
    await reloadMe();
  }

  const streamed = settled && !organization?.paused_reason ? (organization?.id ?? null) : null;
  return (
    <LiveProvider organizationId={streamed}>
      {me.data && server.data && settled && !following ? (
        <WorkspaceContext
          value={{ ...me.data, organization, hosted: server.data.mode === "hosted", depart }}
        >
          {children}
        </WorkspaceContext>
      ) : (
        <Waiting failed={[me, server].filter((query) => !query.data && query.errorUpdateCount)} />
      )}
    </LiveProvider>
  );
}
