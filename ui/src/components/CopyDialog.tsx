// Shows a value the one time that it can be seen.
import type { ReactNode } from "react";
import { Button } from "./Button";
import { CopyField } from "./CopyField";
import { Dialog } from "./Dialog";

interface Props {
  title: string;
  description: ReactNode;
  label: string;
  value: string;
  onClose(): void;
}

export function CopyDialog({ label, value, ...dialog }: Props) {
  return (
    <Dialog {...dialog}>
      <CopyField label={label} value={value} />
      <div className="form-actions">
        <Button variant="primary" onClick={dialog.onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
