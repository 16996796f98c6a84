// The keys with which scripts use the API.
import { KeyRound } from "lucide-react";
import { useState } from "react";
import type { ApiKey } from "../../api/types";
import { CreateButton } from "../../components/CreateButton";
import { ConfirmDialog } from "../../components/Dialog";
import { Empty } from "../../components/Empty";
import { PagedList, Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Screen } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { LimitNotice, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { ApiKeyDialog } from "./ApiKeyDialog";
import { deleteApiKey, KEY_ACCESS, useApiKeys } from "./api";

export function ApiKeysScreen() {
  const [creating, setCreating] = useState(false);
  const close = () => setCreating(false);
  const limit = useLimit("api_keys");
  return (
    <Screen
      title="API keys"
      description="For scripts and other systems. A key is deleted when the person who made it leaves."
      actions={<CreateButton onClick={() => setCreating(true)}>New API key</CreateButton>}
    >
      <LimitNotice reason={limit} />
      <PagedList
        label="API keys"
        query={useApiKeys()}
        empty={
          <Empty icon={KeyRound} title="No API keys yet">
            A key lets a script read statuses, open incidents or add monitors.
          </Empty>
        }
      >
        {(apiKey) => <ApiKeyRow key={apiKey.id} apiKey={apiKey} paused={limit !== null} />}
      </PagedList>
      {creating && (
        <WithinLimit reason={limit} onClose={close}>
          <ApiKeyDialog onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}

function ApiKeyRow({ apiKey, paused }: { apiKey: ApiKey; paused: boolean }) {
  const { id, name, access, prefix, created_by, last_used_at } = apiKey;
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];
  return (
    <>
      <Row
        title={name}
        tags={
          <>
            <Tag>{KEY_ACCESS[access]}</Tag>
            {paused && <Tag tone="degraded">Paused</Tag>}
          </>
        }
        detail={
          <>
            <code>{prefix}…</code> · made by {created_by}
          </>
        }
        actions={<Menu subject={name} items={items} />}
      >
        {last_used_at ? (
          <span>
            Last used <Time at={last_used_at} />
          </span>
        ) : (
          "Never used"
        )}
      </Row>
      {dialog === "edit" && <ApiKeyDialog apiKey={apiKey} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="Whatever uses this key stops working at once. This cannot be undone."
          submitLabel="Delete key"
          onConfirm={() => deleteApiKey(id)}
          onClose={close}
        />
      )}
    </>
  );
}
