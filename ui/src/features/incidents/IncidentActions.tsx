// Publishing, editing and deleting an incident, and the keys that answer it.
import { Megaphone } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Menu } from "../../components/Menu";
import { useAction } from "../../components/useAction";
import { deleteIncident, updateIncident } from "./api";
import { EditIncidentDialog } from "./EditIncidentDialog";
import { useResponseKeys } from "./useResponses";

export function IncidentActions({ incident }: { incident: Incident }) {
  const { id, is_public } = incident;
  const [dialog, setDialog] = useState<"publish" | "edit" | "delete">();
  const [, navigate] = useLocation();
  useResponseKeys(incident);
  const close = () => setDialog(undefined);
  const unpublish = useAction(
    () => updateIncident(id, { is_public: false }),
    "Now only your team sees it",
  );

  return (
    <>
      {!is_public && (
        <Button icon={Megaphone} onClick={() => setDialog("publish")}>
          Publish
        </Button>
      )}
      <Menu
        subject="this incident"
        items={[
          { label: "Edit", run: () => setDialog("edit") },
          is_public && { label: "Make staff-only", run: unpublish.run },
          { label: "Delete", danger: true, run: () => setDialog("delete") },
        ]}
      />
      {dialog === "edit" && <EditIncidentDialog incident={incident} onClose={close} />}
      {dialog === "publish" && (
        <ConfirmDialog
          title="Publish this incident?"
          description="Its title and every update so far appear on your status page, and subscribers are mailed. The cause, the notes and the timeline stay private."
          submitLabel="Publish incident"
          danger={false}
          onConfirm={() => updateIncident(id, { is_public: true })}
          onClose={close}
        />
      )}
      {dialog === "delete" && (
        <ConfirmDialog
          title="Delete this incident?"
          description="Its updates and timeline go with it, here and on your status page. This cannot be undone."
          submitLabel="Delete incident"
          onConfirm={() => deleteIncident(id).then(() => navigate("/incidents", { replace: true }))}
          onClose={close}
        />
      )}
    </>
  );
}
