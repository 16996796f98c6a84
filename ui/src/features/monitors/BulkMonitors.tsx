// Pauses, resumes or deletes the ticked monitors.
import { Pause, Play, Trash2 } from "lucide-react";
import { useState } from "react";
import type { Monitor } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { toast } from "../../components/Toasts";
import { useAction } from "../../components/useAction";
import { count } from "../../format/numbers";
import { type BulkAction, changeMonitors } from "./api";
import { finishWith, SelectionBar } from "./selection/SelectionBar";
import type { Selection } from "./selection/useSelection";

const DONE: Record<BulkAction, string> = { pause: "paused", resume: "resumed", delete: "deleted" };

export function BulkMonitors({ selection }: { selection: Selection<Monitor> }) {
  // Fixed when the dialog opens, since the list goes on changing behind it.
  const [doomed, setDoomed] = useState<Monitor[]>();
  async function apply(action: BulkAction, monitors: Monitor[]) {
    const ids = monitors.map(({ id }) => id);
    await changeMonitors(action, ids);
    toast(`${count(ids.length, "monitor")} ${DONE[action]}`);
    finishWith(selection);
  }
  const { run, busy } = useAction((action: BulkAction) => apply(action, selection.chosen));

  return (
    <>
      <SelectionBar selection={selection} label="Select all shown">
        <Button icon={Pause} busy={busy} onClick={() => run("pause")}>
          Pause
        </Button>
        <Button icon={Play} busy={busy} onClick={() => run("resume")}>
          Resume
        </Button>
        <Button variant="wary" icon={Trash2} onClick={() => setDoomed(selection.chosen)}>
          Delete
        </Button>
      </SelectionBar>
      {doomed && (
        <ConfirmDialog
          title={`Delete ${doomed.length === 1 ? doomed[0]?.name : count(doomed.length, "monitor")}?`}
          description="Checks stop and results are removed. This cannot be undone."
          submitLabel={`Delete ${count(doomed.length, "monitor")}`}
          onConfirm={() => apply("delete", doomed)}
          onClose={() => setDoomed(undefined)}
        />
      )}
    </>
  );
}
