// The organization's status pages. There is always at least the default one.
import { useState } from "react";
import type { Page } from "../../api/types";
import { CreateButton } from "../../components/CreateButton";
import { ConfirmDialog } from "../../components/Dialog";
import { ExternalLink } from "../../components/ExternalLink";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Menu } from "../../components/Menu";
import { Screen } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { deletePage, updatePage, usePages } from "./api";
import { PageDialog } from "./PageDialog";

export function PagesScreen() {
  const [creating, setCreating] = useState(false);
  return (
    <Screen
      title="Pages"
      description="Where customers see how you are doing. Each page has its own services and subscribers."
      actions={<CreateButton onClick={() => setCreating(true)}>New page</CreateButton>}
    >
      <Loaded query={usePages()}>
        {(pages) => (
          <Rows label="Pages">
            {pages.map((page) => (
              <PageRow key={page.id} page={page} />
            ))}
          </Rows>
        )}
      </Loaded>
      {creating && <PageDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}

function PageRow({ page }: { page: Page }) {
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const makeDefault = useAction(
    () => updatePage(page.id, { is_default: true }),
    "Default page changed",
  );
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    !page.is_default && { label: "Make default", run: makeDefault.run },
    !page.is_default && { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];

  return (
    <>
      <Row
        title={page.title}
        tags={
          <>
            {page.is_default && <Tag>Default</Tag>}
            {!page.is_public && <Tag tone="degraded">Not public</Tag>}
          </>
        }
        detail={page.is_public ? <ExternalLink href={page.url}>{page.url}</ExternalLink> : page.url}
        actions={<Menu subject={page.title} items={items} />}
      >
        {page.time_zone}
      </Row>
      {dialog === "edit" && <PageDialog page={page} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${page.title}?`}
          description="Its services, their monitors and its subscribers go with it. This cannot be undone."
          submitLabel="Delete page"
          onConfirm={() => deletePage(page.id)}
          onClose={close}
        />
      )}
    </>
  );
}
