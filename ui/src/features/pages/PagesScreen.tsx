// The organization's status pages. There is always at least the default one.

import { useState } from "react";
import type { Page } from "../../api/types";
import { CreateButton } from "../../components/CreateButton";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Menu } from "../../components/Menu";
import { Screen } from "../../components/Screen";
import { useAction } from "../../components/useAction";
import { useAccess } from "../organizations/context";
import { PausedReason, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { deletePage, updatePage, usePages } from "./api";
import { PageDialog } from "./PageDialog";
import { PageLink } from "./PageLink";
import { PageTags } from "./PageTags";

export function PagesScreen() {
  const [creating, setCreating] = useState(false);
  const close = () => setCreating(false);
  const { configure } = useAccess();
  const limit = useLimit("pages");
  return (
    <Screen
      title="Pages"
      description="Where customers see how you are doing. Each page has its own services and subscribers."
      actions={configure && <CreateButton onClick={() => setCreating(true)}>New page</CreateButton>}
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
      {creating && (
        <WithinLimit reason={limit} onClose={close}>
          <PageDialog onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}

function PageRow({ page }: { page: Page }) {
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const { configure } = useAccess();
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
        href={`/pages/${page.id}`}
        tags={<PageTags page={page} />}
        detail={
          <>
            <PageLink page={page}>{page.url}</PageLink>
            <PausedReason reason={page.paused_reason} />
          </>
        }
        actions={configure && <Menu subject={page.title} items={items} />}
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
