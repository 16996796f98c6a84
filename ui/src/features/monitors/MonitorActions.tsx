// Check now, pause, edit and delete.

import { Pause, Play, RefreshCw } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import type { Monitor } from "../../api/types";
import { Button, ButtonLink } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Menu } from "../../components/Menu";
import { toast } from "../../components/Toasts";
import { useAction } from "../../components/useAction";
import { useAccess } from "../organizations/context";
import { checkMonitor, deleteMonitor, updateMonitor } from "./api";
import { describeResult, MONITOR_STATUS } from "./status";

export function MonitorActions({ monitor }: { monitor: Monitor }) {
  const { id, kind, is_active } = monitor;
  const [deleting, setDeleting] = useState(false);
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const toggle = useAction(() => updateMonitor(id, { is_active: !is_active }));
  const check = useAction(async () => {
    const result = await checkMonitor(id);
    const text = `${MONITOR_STATUS[result.status].label}: ${describeResult(result, kind)}`;
    toast(text, result.status === "down" ? "error" : "done");
  });

  const checkNow = kind !== "heartbeat" && !monitor.paused_reason && (
    <Button icon={RefreshCw} busy={check.busy} onClick={() => check.run()}>
      Check now
    </Button>
  );
  if (!configure) return checkNow;
  return (
    <>
      {checkNow}
      <Button icon={is_active ? Pause : Play} busy={toggle.busy} onClick={() => toggle.run()}>
        {is_active ? "Pause" : "Resume"}
      </Button>
      <ButtonLink href={`/monitors/${id}/edit`}>Edit</ButtonLink>
      <Menu
        subject="this monitor"
        items={[{ label: "Delete", danger: true, run: () => setDeleting(true) }]}
      />
      {deleting && (
        <ConfirmDialog
          title={`Delete ${monitor.name}?`}
          description="Its checks stop and its results are removed. This cannot be undone."
          submitLabel="Delete monitor"
          onConfirm={() => deleteMonitor(id).then(() => navigate("/monitors", { replace: true }))}
          onClose={() => setDeleting(false)}
        />
      )}
    </>
  );
}
