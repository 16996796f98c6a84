// A link to a status page, which takes a member past a members-only lock.
import type { ReactNode } from "react";
import type { Page } from "../../api/types";
import { ExternalLink } from "../../components/ExternalLink";
import { platform } from "../../platform";
import { useOrganization } from "../organizations/context";
import { fetchPass } from "./api";

interface Props {
  page: Page;
  button?: boolean;
  children: ReactNode;
}

export function PageLink({ page, ...link }: Props) {
  const organization = useOrganization();
  if (!page.is_public || page.paused_reason) return link.button ? null : link.children;
  if (!page.members_only) return <ExternalLink href={page.url} {...link} />;
  if (platform.kind === "desktop") {
    return <ExternalLink href={page.url} resolve={() => fetchPass(page.id)} {...link} />;
  }
  // A browser blocks a tab that opens after a request, so the new tab asks for its own pass.
  const door = new URL(`#/pages/${page.id}/open?organization=${organization.id}`, location.href);
  return <ExternalLink href={door.href} {...link} />;
}
