// What sets a page apart: being the default, and who can open it.
import type { Page } from "../../api/types";
import { Tag } from "../../components/Status";

export function PageTags({ page }: { page: Page }) {
  return (
    <>
      {page.is_default && <Tag>Default</Tag>}
      {!page.is_public && <Tag tone="degraded">Not public</Tag>}
      {page.has_password && <Tag>Password</Tag>}
      {page.members_only && <Tag>Members only</Tag>}
    </>
  );
}
