// Who is signed in, which organization they are looking at, and what they may do there.
import { createContext, use } from "react";
import type { Me } from "../../api/types";

export interface Workspace extends Me {
  hosted: boolean;
  /** Runs a write that takes the person out of the organization, then moves on to another. */
  depart(write: () => Promise<unknown>): Promise<void>;
}

export const WorkspaceContext = createContext<Workspace | null>(null);

export function useWorkspace() {
  const value = use(WorkspaceContext);
  if (!value) throw new Error("useWorkspace is only for screens behind the OrganizationGate");
  return value;
}

export function useOrganization() {
  const { organization } = useWorkspace();
  if (!organization) throw new Error("useOrganization is only for an organization's screens");
  return organization;
}

/** Mirrors `Needs` in server/src/http/access.rs. The server decides; this spares a refusal. */
export function useAccess() {
  const { organization, user, hosted } = useWorkspace();
  const belong = organization !== null;
  const respond = belong && !organization.paused_reason;
  const manage = belong && organization.role !== "member";
  return {
    belong,
    respond,
    manage,
    configure: respond && manage,
    own: organization?.role === "owner",
    seeBilling: hosted && belong,
    operate: hosted && user.is_operator,
  };
}

export type Need = keyof ReturnType<typeof useAccess>;
