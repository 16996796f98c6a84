// Shows a probe's token the one time that it can be seen, with the command that starts the probe.
import type { KeyedProbe } from "../../api/types";
import { Button } from "../../components/Button";
import { CopyCommand } from "../../components/CopyCommand";
import { CopyField } from "../../components/CopyField";
import { Dialog } from "../../components/Dialog";
import { useSession } from "../session/context";

export function TokenDialog({ probe, onClose }: { probe: KeyedProbe; onClose(): void }) {
  const { serverUrl } = useSession().session;
  return (
    <Dialog
      title={`Start ${probe.name}`}
      description="Its token is shown only this once. Whoever has it can read the monitors that it checks, with their credentials."
      onClose={onClose}
    >
      <CopyField label="Token" value={probe.token} />
      <div className="field">
        <p>Run this where the checks should come from. It needs no open port.</p>
        <CopyCommand>{`BELFRY_URL=${serverUrl} BELFRY_TOKEN=${probe.token} belfry probe`}</CopyCommand>
      </div>
      <div className="form-actions">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
